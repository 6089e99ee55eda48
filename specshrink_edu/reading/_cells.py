"""Split delimited text, or a sheet of a workbook, into rows of cells."""

import csv
import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from ._layout import is_value
from ._source import SAVE_AS, check_size
from ._table import Question, Row, StoredNumber

# In order of preference. A line feed never occurs within a line, so it stands for one column.
_SEPARATORS = "\t;|, \n"


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    delimiter = "\x1f" if separator == "\n" else separator
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield Row(number, [cell.strip() for cell in cells])
            number = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"Row {number} has a cell far too long to be a number or a name. Look there for a "
            "quotation mark that is never closed."
        ) from None


def _digits_explained(line: str, separator: str) -> int:
    """How many digits of a line end up in numbers and dates when it is cut this way."""
    cells = next(_split([line], separator)).cells
    if len(cells) == 1 and separator != "\n":
        return 0
    return sum(sum(map(str.isdigit, cell)) for cell in cells if is_value(cell))


def _find_separator(lines: list[str], options: str) -> str:
    """The separator that does best on most lines, so that titles and slips have little say."""
    votes = dict.fromkeys(options, 0)
    for line in lines:
        scores = {option: _digits_explained(line[:300], option) for option in options}
        best = max(scores, key=scores.__getitem__)
        votes[best] += scores[best] > 0
    return max(votes, key=votes.__getitem__)


def _check_lone_comma(lines: list[str]) -> None:
    """Stop if ``1,5`` could as well be one number as two."""
    rows = [line.strip() for line in lines if "," in line]
    if all(re.fullmatch(r"[-+]?\d+,\d+", row) for row in rows):
        raise Question(
            f"Rows such as {rows[0]!r} could be one number with a decimal comma, or two columns. "
            'Pass decimal="," for one, or decimal="." for two.',
            {"One number": {"decimal": ","}, "Two columns": {"decimal": "."}},
        )


def text_rows(text: str, decimal: str | None) -> tuple[list[Row], str]:
    """Return the rows of a text file, and the separator that it uses."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([^"\w])"?[,;\t]*', lines[0], re.IGNORECASE):
        return list(_split(["", *lines[1:]], declared[1])), declared[1]
    filled = [line for line in lines if line.strip()]
    sample = filled[:: max(1, len(filled) // 50)]
    options = _SEPARATORS
    if decimal == "," and all(line.count(",") < 2 and '"' not in line for line in sample[1:]):
        options = options.replace(",", "")
    separator = _find_separator(sample, options)
    if separator == "," and decimal is None:
        _check_lone_comma(lines)
    # numpy.savetxt writes its header as a comment.
    lines = [re.sub(r"^# +(?=[^\W\d])", "", line) for line in lines]
    return list(_split(lines, separator)), separator


def _cell_text(value: Any) -> str:
    if isinstance(value, dt.datetime | dt.time):
        return value.isoformat()
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(value) in (int, float):
        return StoredNumber(value)
    return "" if value is None else str(value).strip()


def _read_sheets(content: bytes, sheet: str | None, max_mb: float) -> dict[str, list[Row]]:
    """Every sheet by name; those that are hidden or not asked for are left without rows."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    sheets: dict[str, list[Row]] = {page.title: [] for page in book.worksheets}
    for page in book.worksheets:
        if page.title != sheet and (sheet is not None or page.sheet_state != "visible"):
            continue
        page.reset_dimensions()  # Some programs record a wrong extent, which would cut the table.
        rows, width = sheets[page.title], 1
        for number, values in enumerate(page.iter_rows(values_only=True), start=1):
            width = max(width, len(values))
            if number * width > max_mb * 1e6:
                raise OverflowError
            rows.append(Row(number, [_cell_text(value) for value in values]))
        for row in rows:
            row.cells.extend([""] * (width - len(row.cells)))
    return sheets


def _open_workbook(content: bytes, sheet: str | None, max_mb: float) -> dict[str, list[Row]]:
    unreadable = f"The file is a zip archive, but not an xlsx workbook that can be read. {SAVE_AS}"
    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, NotImplementedError):
        raise ValueError(unreadable) from None
    check_size(sum(part.file_size for part in parts), max_mb, "Unpacked, the workbook")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # About styles, which are not used.
            return _read_sheets(content, sheet, max_mb)
    except OverflowError:
        raise ValueError(
            f"A sheet spans more cells than fit in the limit of {max_mb:g} MB. Copy the table "
            "alone to a new workbook, or raise max_mb."
        ) from None
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise ValueError(unreadable) from error


def _holds_table(rows: list[Row]) -> bool:
    return sum(any(map(is_value, row.cells)) for row in rows[:200]) >= 2


def sheet_rows(content: bytes, sheet: str | None, max_mb: float) -> list[Row]:
    """Return the rows of the named sheet, or of the only visible one that holds numbers."""
    sheets = _open_workbook(content, sheet, max_mb)
    if sheet is not None:
        if sheet not in sheets:
            raise ValueError(f"The workbook has no sheet {sheet!r}. Pass one of {list(sheets)}.")
        return sheets[sheet]
    tables = [name for name, rows in sheets.items() if _holds_table(rows)]
    if len(tables) > 1:
        raise Question(
            f"The workbook has numbers on several sheets: {tables}. "
            f"Pass the one to read, as in sheet={tables[0]!r}.",
            {name: {"sheet": name} for name in tables},
        )
    return sheets[tables[0]] if tables else max(sheets.values(), key=len, default=[])
