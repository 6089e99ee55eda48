"""Head the table: choose its names from the rows above the data, and cut it into columns."""

import re
from itertools import pairwise

import numpy as np

from .dates import is_date
from .headings import CLOCKS, REMARKS, is_time_name, says
from .numbers import is_number, is_value, is_word
from .parts import Array, Column, Request, Row, ask, fill_right, quote
from .place import Pattern, find_table, is_comment, tidy_body

_UNIT = re.compile(
    r"[(\[].*[)\]]|.{0,3}[%°$€£].{0,3}|[a-zµμ]{1,5}/[a-zL]{1,3}\W?\d?|[-=]+|[Uu]nits?:?|[Dd]eg.*"
    r"|[Pp]er ?cent|[Ii]ndex.*|([Tt]housand|[MmBb]illion).*|pp[mb]|kn|kts?|USD|EUR|GBP|[CFKt]"
    r"|[munµμkcdhM]?(V|A|Wh?|g|m[23²³]?|s|[lL]|Pa|Hz|bar|B)"
)


def _is_unit(cell: str) -> bool:
    return _UNIT.fullmatch(cell) is not None or is_time_name(cell)


def _is_heading(row: Row, pattern: Pattern) -> bool:
    if any(map(is_value, row.cells)):
        named = is_time_name(pattern.key_of(row)) and not any(map(is_date, row.cells))
        return named and pattern.extent <= row.extent <= pattern.length
    if is_comment(row):
        return row.extent == pattern.extent or len(row.cells) == pattern.length > 2
    filled = sum(map(bool, row.cells))
    return any(map(is_word, row.cells)) and (filled > 1 or row.extent == pattern.extent)


def _names_in_numbers(first: Row, pattern: Pattern) -> bool:
    """Whether a first row that holds numbers is a header. Asks if the file does not tell."""
    values, words = [cell for cell in first.cells if is_value(cell)], pattern.count(first)[1]
    if any(map(is_date, values)) or words > len(values):
        return not any(map(is_date, values))
    below = [cell for row in pattern.sample for cell in row.cells if is_number(cell)]
    whole_below = all(cell.lstrip("-").isdecimal() for cell in below)
    labels = len(set(values)) == len(values) > 1 and all(map(str.isdecimal, values))
    counting = any(values == [str(k + one) for k in range(len(values))] for one in (0, 1))
    if labels and counting and (not first.cells[0] or (len(values) > 2 and not whole_below)):
        return True
    if words or (labels and not whole_below) or (counting and len(values) > 2):
        raise ask(
            f"Row {first} could be column names or data.",
            ("Names", {"header": first.number}, "if it holds names"),
            ("Data", {"header": False}, "if it holds data"),
        )
    return False


def _choose(stack: list[Row], pattern: Pattern, request: Request) -> Row:
    """The row of names among several header rows, or all of them joined if none will do alone."""
    series = [k for k in pattern.usual if k != pattern.key or not pattern.timed]

    def names(row: Row) -> list[str]:
        return [row.cells[k] for k in series if row.cells[k]]

    def is_units(row: Row) -> bool:
        return sum(bool(_UNIT.fullmatch(cell)) for cell in names(row)) > 0.7 * len(names(row))

    widest = max(pattern.length, stack[-1].extent)
    rows = [row for row in stack if len(row.cells) > pattern.usual[-1] and row.extent <= widest]
    # Aligned text has no cell for a blank, so a row of units may come out short.
    if not series or (stack[-1] not in rows and not (rows and all(map(_is_unit, stack[-1].cells)))):
        return stack[-1]
    while len(rows) > 1 and len(set(names(rows[0]))) < min(2, len(series)):
        del rows[0]  # A title, or a name for all the series.
    rows = rows[:1] + [
        row for row in rows[1:] if not is_units(row) or is_time_name(pattern.key_of(row))
    ]
    whole = [row for row in rows if len(set(names(row))) == len(series)]
    whole = [row for row in whole if is_time_name(pattern.key_of(row))] or whole
    whole = [row for row in whole if pattern.key_of(row)] or whole
    whole = whole[:1] + [row for row in whole[1:] if not is_units(row)]
    if len(whole) > 1:
        choices = [
            (f"Row {r.number}", {"header": r.number}, f"for {quote(names(r)[0])}") for r in whole
        ]
        raise ask(f"Row {whole[0]} and row {whole[1]} could each be the column names.", *choices)
    rows = whole or [row for row in rows if len(set(names(row))) > 1] or rows[-1:]
    if len(rows) > 1:
        request.notes.append(f"Joined rows {rows[0].number} to {rows[-1].number} as names.")
    joined = rows[-1].cells
    for row in rows[-2::-1]:
        for k, group in enumerate(fill_right(row.cells[: len(joined)])):
            joined[k] = f"{group} {joined[k]}".strip()
    return Row(rows[-1].number, joined)


def _header(
    above: list[Row], body: list[Row], pattern: Pattern, request: Request
) -> tuple[Row | None, int]:
    """Return the row of names, if any, and the number of the last row that cannot be data."""
    header, first = request.header, body[0]
    spacing = min((b.number - a.number for a, b in pairwise(body[:9])), default=1)
    if header and header is not True:
        return next(row for row in above if row.number == header), header
    headings = [row for row in above if _is_heading(row, pattern)]
    if any(
        not is_comment(r) and (r is headings[-1] or r.extent == pattern.extent) for r in headings
    ):
        headings = [row for row in headings if not is_comment(row)]
    if headings and header is not False:
        stack = [headings.pop()]
        while headings and headings[-1].number >= stack[0].number - spacing and not header:
            stack.insert(0, headings.pop())
        end = stack[-1].number
        if is_comment(stack[-1]):  # Comments above the names are prose, and below them units.
            stack = [r for r in stack if is_time_name(r.cells[0].lstrip("#% "))][:1] or stack[-1:]
        names = _choose(stack, pattern, request)
        near = [names, *(row for row in above if row.number >= stack[0].number)]
        keys = [key for key in map(pattern.key_of, near) if is_time_name(key)]
        timed = keys and (pattern.timed or says(keys[0], CLOCKS))
        if timed and len(names.cells) >= pattern.extent:
            names.cells[pattern.key] = keys[0]
        return names, end
    for row in reversed(above):  # Faulty rows of data stay with the rest.
        narrow = 2 * sum(map(bool, row.cells)) <= pattern.extent
        unnamed = header is False and _is_heading(row, pattern) and not pattern.is_data(row)
        if (
            pattern.is_text(row)
            or (unnamed and pattern.timed)
            or (narrow and (pattern.timed or is_word(row.cells[0])))
        ):
            break
        first = row
    if header or (header is None and _names_in_numbers(first, pattern)):
        return first, first.number
    return None, first.number - 1


def _is_codes(row: Row, names: Row, pattern: Pattern) -> bool:
    """Whether a row between the names and the data holds units, codes or notes."""
    if pattern.is_text(row) or all(_UNIT.fullmatch(cell) for cell in row.cells if cell):
        return True
    key = pattern.key_of(row)
    timed = pattern.timed or is_time_name(pattern.key_of(names))
    return timed and not re.search(r"\d", key) and (is_word(key) or not pattern.count(row)[0])


def _fit(names: Row, body: list[Row], pattern: Pattern) -> Row:
    """Line the names up with the columns. R writes no heading over its row names."""
    cells = [re.sub(r"^# +|^#(?=[A-Za-z])", "", names.cells[0]), *names.cells[1:]]
    if len(cells) == pattern.extent - 1:
        first = [row.cells[0] for row in body]
        labels = all(cell.isdecimal() or not is_number(cell) for cell in first)
        if labels and len(set(first)) == len(first):
            cells.insert(0, "")
    surplus = cells[max(len(row.cells) for row in body) : names.extent]
    if len(cells) <= pattern.usual[-1] or not all(says(name, REMARKS) for name in surplus):
        raise ask(
            f"Row {names} has {names.extent} names for {pattern.extent} columns of data. Give each "
            "column one name, in quotes if it has spaces or commas.",
            ("Do without names", {"header": False}, "to skip the row"),
        )
    return Row(names.number, cells)


def _square(body: list[Row], numbers: Array, width: int, pattern: Pattern) -> Array:
    """The cells as a grid. Stops at a row whose values may have slipped into other columns."""
    size = max(width, pattern.length)
    grid, faults = [row.cells for row in body], np.zeros(len(body), bool)
    for k in np.flatnonzero(np.fromiter(map(len, grid), int) != size):
        cells, grid[k] = grid[k], (grid[k] + [""] * size)[:size]
        if len(cells) > pattern.length:
            faults[k] = any(map(is_value, cells[width:]))
        elif len(cells) <= pattern.usual[-1]:
            # An event has a time and no values, and a year that is not over ends early.
            unfinished = k == len(body) - 1 and len(pattern.usual) > 12 and len(cells[0]) == 4
            faults[k] = not (pattern.timed and (unfinished or pattern.count(body[k])[0] < 2))
    if faults.any():
        row = body[faults.argmax()]
        problem = f"Row {row.number} ends at column {row.extent}, but the table has {width} columns"
        if pattern.is_text(row):
            problem = (
                f"Row {row.number}, column 1 holds the text {quote(row.cells[0])} in place of data"
            )
        advice = Column(None, numbers, numbers, numbers).around(faults)
        raise ask(f"{problem}. Look there for a missing value or a separator too many.", *advice)
    return np.array(grid, dtype=object)


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


def find_columns(rows: list[Row], request: Request, *, lettered: bool) -> list[Column]:
    """Cut the table out of the rows. ``lettered`` labels columns A, B, C as a spreadsheet does."""
    above, body, pattern = find_table(rows, request)
    names, end = _header(above, body, pattern, request)
    for row in (row for row in above if row.number > end):
        if not (names and _is_codes(row, names, pattern)):
            break
        end = row.number
    skipped = [row for row in above if row.number <= end and row.number != (names and names.number)]
    request.left_out("row", skipped, "titles, comments, units or codes above the data")
    body = tidy_body([row for row in above + body if row.number > end], pattern, request)
    if not body:
        raise ValueError("The file has no row of data below its names.")
    fitted = _fit(names, body, pattern) if names else Row(0, [])
    numbers, columns = np.array([row.number for row in body]), []
    for k, cells in enumerate(
        _square(body, numbers, max(fitted.extent, pattern.extent), pattern).T
    ):
        name = "".join(fitted.cells[k : k + 1]) if names else None
        if name or any(cells):
            letter = np.array(_letters(k + 1) if lettered else k + 1, dtype=object)
            columns.append(Column(name, cells, numbers, np.broadcast_to(letter, numbers.shape)))
    return columns
