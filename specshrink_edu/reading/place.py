"""Find the rows of the table among titles, comments, totals, footnotes and other tables."""

import re
from collections import Counter
from itertools import compress, islice, pairwise

from .cells import COMMENT
from .dates import is_date
from .numbers import is_value, is_word
from .parts import Request, Row, ask, fill_right, scattered, stretch

TOTAL = re.compile(
    r"((grand|sub|annual|yearly|overall)[ -]?)?(tota(l|ls|le|al|ux)|sum|\w*summe|suma|somme|gesamt"
    r"|insgesamt|durchschnitt|moyenne|promedio|mean|average|avg|median"
    r"|min(imum)?|max(imum)?|std|sd|stdev|count)[ \d:.]*",
    re.IGNORECASE,
)


def is_comment(row: Row) -> bool:
    """Whether a row opens with a sign such as ``#``."""
    return COMMENT.match(row.cells[0]) is not None


def is_stamp(cell: str) -> bool:
    """Whether a cell is a date, a time of day, or digits that open with a year."""
    return bool(re.fullmatch(r"(1[5-9]|2[01])(\d\d){1,6}(\.0)?", cell)) or is_date(cell)


def is_time_axis(cells: list[str]) -> bool:
    """Whether the values in a row are dates, or years in mostly even steps."""
    values = [cell for cell in cells if is_value(cell)]
    if len(set(values)) < max(3, len(values)) or not all(map(is_stamp, values)):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(values) if a.isdecimal() and b.isdecimal()]
    return not steps or (min(steps) * max(steps) > 0 and 2 * len(set(steps)) <= len(steps))


def _join_axis(rows: list[Row], request: Request) -> None:
    """Make one row of years that stand above their months or quarters."""
    for k, (years, parts) in enumerate(pairwise(rows[:30])):
        spread = fill_right(years.cells)
        both = [f"{year} {part}" for year, part in zip(spread, parts.cells, strict=False)]
        dated = [bool(re.fullmatch(r"\d{4} [^\W\d]\w+\.?", b)) and is_date(b) for b in both]
        if sum(dated) > len(set(compress(parts.cells, dated))) > 3:
            request.notes.append(f"Joined rows {years.number} and {parts.number} as times.")
            cells = [b if d else c for b, d, c in zip(both, dated, parts.cells, strict=False)]
            rows[k : k + 2] = [Row(parts.number, cells)]
            return


def _axis_row(rows: list[Row]) -> int:
    """The number of the row that heads the table with times, or 0 if they do not run across."""
    for k, row in enumerate(rows[:200]):
        if sum(map(is_value, row.cells)) > 2 and not is_comment(row):
            headed = k and sum(map(bool, rows[k - 1].cells)) >= row.extent
            bare = is_value(row.cells[0]) and is_value(row.cells[row.extent - 1])
            return row.number * (is_time_axis(row.cells) and not (headed or bare))
    return 0


class Pattern:
    """What a row of data looks like, judged from rows all over the file.

    ``usual`` lists the columns that mostly hold values, and ``key`` is the first of them, or the
    first with dates. The table is ``timed`` if that holds stamps, which tell data from all else.
    """

    def __init__(self, rows: list[Row], *, across: bool) -> None:
        for tried in (scattered(rows, 60), rows[:999]):
            sample = [row for row in tried if any(map(is_value, row.cells)) and not is_comment(row)]
            if len(sample) > 9:
                break
        if not sample:
            raise ValueError(
                "The file holds no table of numbers. It needs a row for each time and a column for "
                "each series, separated by commas, semicolons, tabs or spaces."
            )
        places = [[k for k, cell in enumerate(row.cells) if is_value(cell)] for row in sample]
        sizes = sorted(len(found) for found in places for _ in found)
        full = [k for k, found in enumerate(places) if 2 * len(found) > sizes[len(sizes) // 2]]
        self.sample = [sample[k] for k in full]
        counts = Counter(place for k in full for place in places[k])
        self.usual = sorted(k for k, count in counts.items() if 2 * count > max(counts.values()))
        self.length = Counter(len(row.cells) for row in self.sample[::-1]).most_common(1)[0][0]
        self.extent = sorted(row.extent for row in self.sample)[len(full) // 2]
        columns = {k: ["".join(row.cells[k : k + 1]) for row in self.sample] for k in self.usual}
        dated = [k for k in self.usual if 2 * sum(map(is_date, columns[k][-9:])) > len(full[-9:])]
        self.key = (dated or self.usual)[0]
        stamps = [cell for cell in columns[self.key] if is_stamp(cell)]
        turns = min(sum(a < b for a, b in pairwise(way)) for way in (stamps, stamps[::-1]))
        counted = 2 * len(stamps) > len(full) and 5 * turns < len(stamps) and len(self.usual) > 1
        self.timed = bool(dated) or (counted and not across)

    def key_of(self, row: Row) -> str:
        return row.cells[self.key] if self.key < len(row.cells) else ""

    def count(self, row: Row) -> tuple[int, int]:
        """How many values, and how many words, a row has where data have values."""
        cells = [row.cells[k] for k in self.usual if k < len(row.cells)]
        return sum(map(is_value, cells)), sum(map(is_word, cells))

    def is_data(self, row: Row) -> bool:
        """A quick test, which faulty data pass too."""
        key = self.key_of(row)
        if not is_value(key) or (self.timed and len(key) < 4) or (self.key and is_comment(row)):
            return False
        return len(row.cells) == self.length or not self.is_text(row)

    def is_clean(self, row: Row) -> bool:
        """Whether a row is beyond doubt data."""
        values, words = self.count(row)
        if self.timed:
            return self.is_data(row) and values > words and len(row.cells) > self.usual[-1]
        return 2 * values > len(self.usual) and not words and not is_comment(row)

    def is_text(self, row: Row) -> bool:
        """Whether a row is words, or a sentence that has been cut into cells."""
        values, words = self.count(row)
        if is_comment(row) or (len(row.cells) != self.length and words > values):
            return True
        return not values and (words > 0 or (is_word(row.cells[0]) and row.extent == 1))

    def is_total(self, row: Row) -> bool:
        label = next((cell for cell in row.cells if cell and not is_stamp(cell)), "")
        return not (self.timed and self.is_data(row)) and TOTAL.fullmatch(label) is not None

    def is_footer(self, row: Row) -> bool:
        """Whether a row at the end of the table is no part of it."""
        if self.is_text(row) or self.is_total(row):
            return True
        key, values = self.key_of(row), self.count(row)[0]
        if not self.timed:
            return row.extent <= self.key and any(map(is_word, row.cells))
        return not is_stamp(key) and (values <= is_value(key) or bool(re.match(r"\D+$", key)))


def _breaks(rows: list[Row], data: list[int], pattern: Pattern) -> list[int]:
    """Where text parts two tables. It does not if the times carry on under the same names."""
    breaks, seen, above = [], set(), [row.cells for row in rows[: data[0]]]
    for last, k in pairwise(data):
        seen.add(old := rows[last].cells[pattern.key])
        if k == last + 1:
            continue
        text = [row for row in rows[last + 1 : k] if not (is_comment(row) or pattern.is_total(row))]
        parted = any(map(pattern.is_text, text))
        if pattern.timed and text:
            new = rows[k].cells[pattern.key]
            headings = [r.cells for r in text if 2 * pattern.count(r)[1] > len(pattern.usual)]
            respelt = len(new) * new.isdecimal() != len(old) * old.isdecimal()
            parted = (parted and new in seen) or respelt or any(h not in above for h in headings)
        if parted:
            breaks.append(last + 1)
            seen = set()
    return breaks


def _tables(rows: list[Row], pattern: Pattern) -> list[tuple[int, int]]:
    """Each table's first clean row, and the row after its last. A lone row of details is none."""
    data = [k for k, row in enumerate(rows) if pattern.is_data(row)] or [len(rows) - 1]
    tables, least = [], min(2, len(pattern.usual))
    for start, stop in pairwise([0, *_breaks(rows, data, pattern), len(rows)]):
        own = (
            k for k in range(start, stop) if pattern.is_data(rows[k]) or pattern.is_clean(rows[k])
        )
        found = list(islice((k for k in own if pattern.count(rows[k])[0] >= least), 2))
        if found[1:] or (found and not pattern.timed and rows[found[0]].extent == pattern.extent):
            clean = (k for k in range(start, stop) if pattern.is_clean(rows[k]))
            tables.append((next(clean, found[0]), stop))
    return tables or [(data[0], len(rows))]


def _end(rows: list[Row], start: int, stop: int, pattern: Pattern) -> int:
    while stop > start + 1 and pattern.is_footer(rows[stop - 1]):
        stop -= 1
    return stop


def _check_one_table(rows: list[Row], tables: list[tuple[int, int]], pattern: Pattern) -> None:
    spans = [(a, _end(rows, a, b, pattern) - 1) for a, b in tables]
    choices = [
        stretch(rows[a].number, rows[b].number, f"for the one that opens with row {rows[a]}")
        for a, b in spans
        if b > a
    ]
    if len(choices) > 1:
        whole = stretch(rows[spans[0][0]].number, rows[spans[-1][1]].number, "if all are one")
        problem = f"The file holds {len(choices)} tables, with text between them."
        raise ask(problem, *choices[:8], *[whole] * (not pattern.timed))


def find_table(rows: list[Row], request: Request) -> tuple[list[Row], list[Row], Pattern]:
    """Return the rows above the first clean row of data, those from there on, and their pattern."""
    first, last = request.rows or (1, float("inf"))
    rows = [row for row in rows if any(row.cells) and row.number <= last]
    if request.header is None:
        _join_axis(rows, request)
    axis = _axis_row(rows)
    if axis and (request.header is None or request.header is True):
        request.header = axis
    header = 0 if isinstance(request.header, bool) else request.header or 0
    top = sum(row.number <= header for row in rows) if header else 0
    if header and (not top or rows[top - 1].number != header):
        raise ValueError(f"header={header}, but that row is empty. Rows are counted from 1.")
    below = rows[top:]
    inside = [row for row in below if row.number >= first] if request.rows else below
    if request.rows and not inside:
        raise ValueError(f"rows=({first}, {last}) holds no data. Rows are counted from 1.")
    pattern = Pattern(inside, across=bool(axis))
    tables = _tables(below, pattern)
    if not request.rows:
        _check_one_table(below, tables, pattern)
    passed = [stop for _, stop in tables[:-1] if below[stop - 1].number < first]
    start = tables[len(passed)][0]
    return rows[passed[-1] if passed and not top else 0 : top + start], below[start:], pattern


def tidy_body(body: list[Row], pattern: Pattern, request: Request) -> list[Row]:
    """Keep the rows asked for, less footers, comments, and text that the times step over."""
    if request.rows:
        body = [row for row in body if row.number >= request.rows[0]]
        request.notes.append("Read only rows {} to {}, as asked.".format(*request.rows))
    odd = [row for row in body if not pattern.is_data(row)]
    totals = [row for row in odd if pattern.is_total(row)]
    aside = [row for row in odd if is_comment(row)] + body[_end(body, 0, len(body), pattern) :]
    if pattern.timed or request.rows:  # The times, or the user, vouch that no data are lost.
        # One bare "Total" amid the data may as well be a slip.
        aside += [row for row in totals if totals[1:] or re.search(r"\d", pattern.key_of(row))]
        aside += filter(pattern.is_text, odd)
    left = dict(sorted(aside))
    request.left_out("row", [*map(Row, left, left.values())], "text or totals")
    return [row for row in body if row.number not in left]
