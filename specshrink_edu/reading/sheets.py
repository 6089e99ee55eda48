"""Read a sheet of an xlsx workbook as rows of cells."""

import datetime as dt
import io
import re
import warnings
import zipfile
from typing import Any

from .numbers import is_value
from .parts import Column, Request, Row, StoredNumber, ask
from .source import SAVE_AS, check_size

# Excel's built-in East Asian formats for dates and times, which openpyxl takes for numbers.
_DATE_FORMATS = {*range(27, 37), *range(50, 59)}
_UNSAVED = StoredNumber("0e0")  # stands for a formula whose value the file does not hold
_UNREADABLE = (
    "The file is a zip archive, but not an xlsx workbook that can be read. If it holds a CSV "
    f"file, unpack that. {SAVE_AS}"
)


def _cell_text(value: Any) -> str:
    if isinstance(value, dt.datetime | dt.time):
        return value.isoformat()
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(value) in (int, float):
        return StoredNumber(value)
    return "" if value is None else str(value).strip()


def _rows(page: Any, max_mb: float) -> list[Row]:
    from openpyxl.utils.datetime import to_excel

    page.reset_dimensions()  # Some programs record a wrong extent, which would cut the table.
    grid, width = [], 1
    for values in page.iter_rows(values_only=True):
        grid.append(list(values))
        width = max(width, len(values))
        if len(grid) * width > max_mb * 1e6:
            raise OverflowError
    clocks = {k for values in grid for k, value in enumerate(values) if type(value) is dt.time}
    for values in grid:
        values.extend([None] * (width - len(values)))
        for k in clocks:  # Among times of day, 24:00 comes back as the calendar's first date.
            if isinstance(values[k], dt.datetime) and values[k].year <= 1904:
                values[k] = dt.timedelta(days=to_excel(values[k], page.parent.epoch))
    return [Row(k, list(map(_cell_text, values))) for k, values in enumerate(grid, start=1)]


def _mark_unsaved(rows: list[Row], saved: Any, formulas: Any) -> None:
    formulas.reset_dimensions()
    for row, cells, twins in zip(rows, saved.iter_rows(), formulas.iter_rows(), strict=False):
        for k, (cell, twin) in enumerate(zip(cells, twins, strict=False)):
            if twin.data_type == "f" and cell.value is None and cell.data_type == "n":
                row.cells[k] = _UNSAVED


def _holds_table(rows: list[Row]) -> bool:
    return sum(any(map(is_value, row.cells)) for row in rows[:200]) >= 2


def _read_sheets(content: bytes, request: Request) -> tuple[dict[str, list[Row]], list[str]]:
    """The sheets that could be meant, with no rows for the others, and the hidden ones' names."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    styles = enumerate(book._cell_styles)
    book._date_formats = {
        *book._date_formats,
        *(k for k, s in styles if s.numFmtId in _DATE_FORMATS),
    }
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    unsaved = any(re.search(rb"</f>\s*(<v ?/>|<v></v>|</c>)", part) for part in parts)
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if unsaved else None
    hidden = [page.title for page in book.worksheets if page.sheet_state != "visible"]
    sheets: dict[str, list[Row]] = {page.title: [] for page in book.worksheets}
    for name in sorted(sheets, key=hidden.__contains__):
        passed_over = name in hidden and any(map(_holds_table, sheets.values()))
        if name == request.sheet or (request.sheet is None and not passed_over):
            sheets[name] = _rows(book[name], request.max_mb)
            if formulas:
                _mark_unsaved(sheets[name], book[name], formulas[name])
    return sheets, hidden


def _open(content: bytes, request: Request) -> tuple[dict[str, list[Row]], list[str]]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        size = sum(part.file_size for part in archive.infolist())
        strict = b"purl.oclc.org/ooxml" in archive.open("xl/workbook.xml").read(10_000)
    except Exception as error:
        raise ValueError(_UNREADABLE) from error
    check_size(size, request.max_mb, "Unpacked, the workbook")
    if strict:
        raise ValueError(
            "The workbook is saved as Strict Open XML, which is not read. Save it again as an "
            'ordinary "Excel Workbook (.xlsx)", or as CSV.'
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # About styles, which are not used.
            return _read_sheets(content, request)
    except OverflowError:
        raise ValueError(
            f"A sheet spans more cells than fit in the limit of {request.max_mb:g} MB. Copy the "
            "table alone to a new workbook, or raise max_mb."
        ) from None
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise ValueError(_UNREADABLE) from error


def sheet_rows(content: bytes, request: Request) -> list[Row]:
    """Return the rows of the named sheet, or of the only visible one that holds numbers."""
    sheets, hidden = _open(content, request)
    if request.sheet in sheets:
        return sheets[request.sheet]
    tables = [name for name, rows in sheets.items() if _holds_table(rows)]
    if request.sheet is not None:
        problem, tables = (
            f"The workbook has no sheet {request.sheet!r}, only {[*sheets]}.",
            [*sheets],
        )
    elif len(tables) > 1:
        problem = f"The workbook has numbers on several sheets: {tables}."
    elif tables and tables[0] in hidden:
        problem = f"The workbook's numbers are on a hidden sheet, {tables[0]!r}."
    else:
        others = [name for name in sheets if name not in tables]
        request.left_out("sheet", others, "hidden, or with no table of numbers")
        return sheets[tables[0]] if tables else []
    raise ask(problem, *[(name, {"sheet": name}, "") for name in tables])


def check_saved(columns: list[Column], request: Request) -> None:
    """Stop at a formula that no spreadsheet has calculated."""
    for column in (c for c in columns if not request.columns or c.name in request.columns):
        for position, cell in enumerate(column.cells):
            if cell is _UNSAVED:
                column.cells[position] = ""
                raise ValueError(
                    f"{column.holds(position)}: its formula has no saved value. Open the workbook "
                    "in a spreadsheet program and save it, or choose other columns with columns=."
                )
