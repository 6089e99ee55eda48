"""Find the table among the rows: what is title, what is header, and where the data begin."""

from collections import Counter
from itertools import pairwise

from ._dates import is_date
from ._numbers import is_missing, is_number
from ._source import check_decoded
from ._table import Column, Question, Row, quote
from ._time_column import is_time_name


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time of day."""
    return is_number(cell) or is_date(cell)


def _is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def _may_be_units(row: Row) -> bool:
    return all(cell in ("", "-") or _is_word(cell) for cell in row.cells)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _extent(row: Row) -> int:
    """The number of cells up to the last that is not empty."""
    return next((k for k in range(len(row.cells), 0, -1) if row.cells[k - 1]), 0)


def _shown(row: Row) -> str:
    return quote(", ".join(row.cells[: _extent(row)]))


def _data_sample(rows: list[Row]) -> list[Row]:
    """A few rows from the lower part of the file, which show what a row of data looks like."""
    lower = rows[len(rows) // 2 :]
    sample = [row for row in lower[:: max(1, len(lower) // 15)] if any(map(is_value, row.cells))]
    sample = sample or [row for row in rows[:200] if any(map(is_value, row.cells))]
    if not sample:
        raise ValueError(
            "The file holds no table of numbers. It needs a row for each time and a column for "
            "each series, separated by commas, semicolons, tabs or spaces."
        )
    return sample


def _first_clean_row(rows: list[Row], sample: list[Row]) -> int:
    """The position of the first row that has values, and no words, where the data have values."""
    counts = Counter(k for row in sample for k, cell in enumerate(row.cells) if is_value(cell))
    usual = [k for k, count in counts.items() if 2 * count > max(counts.values())]
    for position, row in enumerate(rows):
        cells = [row.cells[k] for k in usual if k < len(row.cells)]
        if 2 * sum(map(is_value, cells)) > len(usual) and not any(map(_is_word, cells)):
            return position
    return rows.index(sample[0])


def _names_in_numbers(first: Row, sample: list[Row]) -> bool:
    """Whether a first row that holds numbers is a header. Stops if the file does not tell."""
    cells = first.cells[: _extent(first)]
    words = [cell for cell in cells if _is_word(cell)]
    values = [cell for cell in cells if is_value(cell)]
    if any(map(is_date, values)):
        return False
    if len(words) > len(values) or (words and is_time_name(words[0])):
        return True
    below = [cell for row in sample for cell in row.cells if is_number(cell)]
    whole_below = all(cell.lstrip("-").isdecimal() for cell in below)
    labels = len(set(values)) == len(values) > 1 and all(map(str.isdecimal, values))
    counting = any(values == [str(k + one) for k in range(len(values))] for one in (0, 1))
    if labels and counting and (not cells[0] or (len(values) > 2 and not whole_below)):
        return True
    if words or (labels and not whole_below) or (counting and len(values) > 2):
        raise Question(
            f"Row {first.number} ({_shown(first)}) could be column names or data. Pass "
            f"header={first.number} if it holds names, or header=False if it holds data.",
            {"Names": {"header": first.number}, "Data": {"header": False}},
        )
    return False


def _check_one_header(names: Row, above: Row, width: int) -> None:
    if above.number == names.number - 1 and _extent(above) == _extent(names) >= width - 1:
        raise ValueError(
            f"Row {above.number} ({_shown(above)}) and row {names.number} ({_shown(names)}) could "
            f"each be the column names. Pass header={above.number} or header={names.number}; the "
            "other row is then skipped."
        )


def _check_not_turned(first: Row, last: Row) -> None:
    """Stop if the dates run along the top of the table."""
    if sum(map(is_date, first.cells[:9])) > 2 and not any(map(is_date, last.cells[:9])):
        raise ValueError(
            f"Row {first.number} ({_shown(first)}) holds dates, so each series seems to be a row. "
            "Transpose the table: it needs a row for each time and a column for each series."
        )


def _split_header(rows: list[Row], header: int | None) -> tuple[Row | None, list[Row]]:
    """Return the row of names, if any, and the rows of data."""
    sample = _data_sample(rows)
    width = max(map(_filled, sample))
    clean = _first_clean_row(rows, sample)

    def is_text(row: Row) -> bool:
        return any(map(_is_word, row.cells)) and not any(map(is_value, row.cells))

    def is_title(row: Row) -> bool:
        opening = next(filter(None, row.cells))
        return _is_word(opening) and (is_text(row) or 2 * _filled(row) <= width)

    start = next((k for k in range(clean) if not is_title(rows[k])), clean)
    _check_not_turned(rows[start], sample[-1])
    extent = max(map(_extent, sample))
    headings = [
        k
        for k, row in enumerate(rows[:clean])
        if is_text(row) and (_filled(row) > 1 or _extent(row) == extent)
    ]
    if header is False:
        return None, rows[start:]
    if header is True:
        header = rows[headings[-1] if headings else start].number
    if header is not None:
        numbers = [row.number for row in rows]
        if header not in numbers:
            raise ValueError(f"header={header}, but that row is empty. Rows are counted from 1.")
        position = numbers.index(header)
        start = position + 1
        while start < clean and _may_be_units(rows[start]):
            start += 1
        return rows[position], rows[start:]
    if headings:
        if len(headings) > 1:
            _check_one_header(rows[headings[-1]], rows[headings[-2]], width)
        names, *body = rows[headings[-1] :]
        if _may_be_units(body[0]):
            raise ValueError(
                f"Row {body[0].number} ({_shown(body[0])}) has no numbers. If it holds units or "
                f"notes, pass header={names.number} to skip it; if it is data, fill it in."
            )
        return names, body
    if _names_in_numbers(rows[start], sample):
        return rows[start], rows[start + 1 :]
    return None, rows[start:]


def _fit_names(names: Row, body: list[Row], width: int) -> list[str]:
    """Line the names up with the columns. R writes no heading over its row names."""
    cells = names.cells
    if len(cells) == width - 1:
        first = [row.cells[0] for row in body]
        labels = all(cell.isdecimal() or not is_number(cell) for cell in first)
        if labels and len(set(first)) == len(first):
            return ["", *cells]
    if len(cells) < width or (_extent(names) > width and len(cells) > len(body[0].cells)):
        raise ValueError(
            f"Row {names.number} ({_shown(names)}) has {_extent(names)} names for {width} columns "
            "of data. Give each column one name, in quotes if it has spaces or commas, or pass "
            "header=False to skip the row."
        )
    return cells[: max(width, _extent(names))]


def _check_rows(body: list[Row], width: int) -> None:
    for row in body:
        if len(row.cells) >= width >= _extent(row) and (width == 1 or _filled(row) > 1):
            continue
        if width > 1 and not any(map(is_value, row.cells)) and any(map(_is_word, row.cells)):
            column = next(k for k, cell in enumerate(row.cells, start=1) if cell)
            raise ValueError(
                f"Row {row.number}, column {column} holds the text {_shown(row)} in place of "
                "data. Delete the row, or move it above the column names."
            )
        if not len(row.cells) >= width >= _extent(row):
            raise ValueError(
                f"Row {row.number} ends at column {_extent(row)}, but the table has {width} "
                "columns. Look there for a missing value or a separator too many."
            )


def _check_names(columns: list[Column]) -> None:
    seen: dict[str, Column] = {}
    for column in columns:
        if column.name and seen.setdefault(column.name, column) is not column:
            raise ValueError(
                f"Columns {seen[column.name].label} and {column.label} are both named "
                f"{quote(column.name)}, so results could not be told apart. Rename one."
            )


def find_columns(rows: list[Row], header: int | None, *, lettered: bool) -> list[Column]:
    """Cut the table out of the rows. ``lettered`` labels columns A, B, C as a spreadsheet does."""
    names, body = _split_header([row for row in rows if any(row.cells)], header)
    check_decoded([names, *body] if names else body)
    if len(body) < 2:
        raise ValueError(
            f"The file has {len(body)} row of data, and a series needs at least 2. "
            "Put each time in a row and each series in a column."
        )
    extents = Counter(map(_extent, body))
    width = max(extents, key=lambda extent: (extents[extent], extent))
    if names and _extent(names) in extents:
        width = max(width, _extent(names))
    headings = _fit_names(names, body, width) if names else None
    width = len(headings) if headings else width
    _check_rows(body, width)

    numbers = [row.number for row in body]
    columns = []
    for k in range(width):
        cells = [row.cells[k] for row in body]
        name = str(headings[k]) if headings else None
        if name or any(cells):
            columns.append(Column(_label(k + 1, lettered), name, cells, numbers))
    _check_names(columns)
    return columns


def _label(number: int, lettered: bool) -> str:
    if not lettered:
        return str(number)
    from openpyxl.utils import get_column_letter

    return get_column_letter(number)


def check_no_blank_gap(rows: list[Row], columns: list[Column]) -> None:
    """With no times to go by, a row of empty cells inside the table may be a missing time.

    A line with no separators at all is only spacing, unless the table has a single column.
    """
    inside = {n for a, b in pairwise(columns[0].rows) for n in range(a + 1, b)}
    for row in rows:
        if row.number in inside and (len(row.cells) > 1 or len(columns) == 1):
            raise ValueError(
                f"Row {row.number} is empty, and with no time column it could be either spacing "
                "or a missing observation. Fill it in, or pass allow_uneven=True to skip it."
            )
