"""Put together dates that are split over columns, or spelt as numbers."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from .dates import MONTHS, has_dates, is_clock
from .headings import is_time_name, mentions_time, unit_of
from .numbers import is_missing
from .parts import Array, Column, Request
from .place import TOTAL, is_stamp

# The parts of a date: the part that each follows, its short headings, its largest value, and
# how it is written.
_PARTS = {
    "year": (None, "yy|ano|anno|jaar", 2200, "{:04}"),
    "month": ("year", "mo|mon|mm|mn|mth|mnth|mese|maand", 12, "-{}"),
    "quarter": ("year", "q|quartal|trimestre", 4, "-Q{}"),
    "yearday": ("year", "doy|jday|yday|day.?of.?year|day", 366, "-D{}"),
    "week": ("year", "wk|woche", 53, "-W{}"),
    "day": ("month", "dy|dd|da|tag|jour|d[ií]a|giorno|dag", 31, "-{}"),
    "hour": ("day", "hh|he|hour.?(ending|beginning)|stunde|heure|hora|ora|uur|time", 24, " {}"),
    "minute": ("hour", "mm|mn|mi", 59, ":{:02}"),
    "second": ("minute", "ss", 59, ":{:02}"),
}
MONTH_CODES = MONTHS | {f"m{k:0{digits}}": k for k in range(1, 13) for digits in (1, 2)}
# Overlapping seasons, such as DJF or DJ, go by their second months.
SEASONS = {"djfmamjjasondj"[k : k + size]: k + 1 for k in range(12) for size in (2, 3)}
QUARTERS = {
    f"{word}{k}": k for k in range(1, 5) for word in ("q", "q0", "qtr", "qtr ", "quarter ", "t")
}
_WORDS = {"month": MONTH_CODES | SEASONS, "quarter": QUARTERS}
# These also number groups, so they count only under a heading that names the part.
_ROMAN = dict(zip("i ii iii iv v vi vii viii ix x xi xii".split(), range(1, 13), strict=True))  # noqa: SIM905
_WHOLE_YEAR = re.compile(f"{TOTAL.pattern}|annual.*|year|M13|Q05", re.IGNORECASE)


def names_part(column: Column, part: str) -> bool:
    """Whether a column's heading, or its first word, says that it is this part of a date."""
    name, word = (column.name or "").lower(), str(column.cells[0]).lower().rstrip(".")
    named = unit_of(name) == part or re.fullmatch(_PARTS[part][1], name)
    return bool(named) or word in _WORDS.get(part, ())


def is_dated(column: Column) -> bool:
    """Whether a column has dates that move on, unlike one that says when the file was made."""
    return has_dates(column) and (len(column.cells) < 3 or any(column.cells != column.cells[0]))


def _numbers(column: Column, part: str) -> Array | None:
    """The numbers in a column, if this part of a date can have them."""
    codes, spellings = pd.factorize(column.cells)
    words = _WORDS.get(part, {})
    if words and names_part(column, part):
        words = words | _ROMAN
        if part == "quarter":  # as in "4. Quartal"
            spellings = [re.sub(r"^\D*([1-4])\D*$", r"\1", s) for s in spellings]
    read = [
        int(m[1])
        if (m := re.fullmatch(r"([0-9]{1,4})(\.0+)?", s))
        else words.get(s.lower().rstrip("."), -1)
        for s in spellings
    ]
    if part == "year":  # It is often written only where it changes.
        codes = codes[np.maximum.accumulate((column.cells != "") * np.arange(len(codes)))]
    numbers = np.array(read)[codes]
    return numbers if numbers.min() >= 0 and numbers.max() <= _PARTS[part][2] else None


def _is_steady(numbers: Array, *sizes: int) -> bool:
    steps = np.abs(np.diff(numbers))
    return any((steps == size).sum() >= 0.7 * (steps > 0).sum() for size in (1, *sizes))


def _find_part(
    columns: list[Column], part: str, found: dict[Column, Array]
) -> tuple[Column, Array] | None:
    """The column that holds the next part of the date, and its numbers."""
    repeats = bool(found) and pd.MultiIndex.from_arrays([*found.values()]).has_duplicates
    place = columns.index([*found][-1]) + 1 if found else 0
    for k, column in enumerate(columns):
        if column in found or not names_part(column, part):
            continue
        if (numbers := _numbers(column, part)) is None:
            continue
        plain = (column.name or "").lower() == part != "hour" and abs(k + 1 - place) < 3
        # "mm" may be rain, and "hours" of sun: a part must tell rows apart, or stand still.
        if (
            (repeats or plain or not np.ptp(numbers))
            if found
            else (numbers.min() > 1500 or _is_steady(numbers))
        ):
            return column, numbers
    # With no heading to go by, a part comes next in the file and goes round in even steps.
    if (
        place == len(columns)
        or part not in ("year", "month", "day", "hour")
        or repeats != bool(found)
    ):
        return None
    column = columns[place]
    numbers = _numbers(column, part) if column.name is None or part in ("year", "month") else None
    least = {"year": 1500, "month": 12 * (column.name is not None)}.get(part, 1)
    sizes = {"day": [7], "hour": [3, 6]}.get(part, [])
    if numbers is not None and numbers.max() >= least and _is_steady(numbers, *sizes):
        return column, numbers
    return None


def _join_parts(columns: list[Column]) -> list[Column]:
    """Make one column of year, month, day, hour and so on."""
    days = [c for c in columns if has_dates(c) and not is_clock(c.sample()[0])]
    if any(map(is_dated, days)) or any(names_part(column, "year") for column in columns):
        days = [*filter(is_dated, days)]
    day = days[0] if days else None
    if day and ":" in day.sample()[0].removesuffix("T00:00:00"):
        return columns
    found = {day: _days(day)} if day else {}
    last, spelling = ("day", "{}") if day else (None, "")
    for part, (coarser, _, _, written) in _PARTS.items():
        if coarser == last and (answer := _find_part(columns, part, found)):
            found[answer[0]] = answer[1]
            last, spelling = part.replace("yearday", "day"), spelling + written
    if len(found) < 2:
        return columns
    return _merge(columns, found, spelling + ":00" * (last == "hour"))


def _days(column: Column) -> Array:
    """A workbook stores a plain date as its midnight."""
    return np.array([cell.removesuffix("T00:00:00") for cell in column.cells], object)


def _merge(columns: list[Column], parts: dict[Column, Array], spelling: str) -> list[Column]:
    cells = [spelling.format(*row) for row in zip(*parts.values(), strict=True)]
    first, *others = sorted(parts, key=columns.index)
    name = " ".join(part.name for part in (first, *others) if part.name) or first.name
    merged = replace(first, name=name, cells=np.array(cells, object))
    return [merged if column is first else column for column in columns if column not in others]


def _join_clock(columns: list[Column]) -> list[Column]:
    """Make one column of a date and a time of day."""
    dated = [column for column in columns if has_dates(column)]
    clock = next((column for column in dated if is_clock(column.sample()[0])), None)
    day = next((column for column in dated if not is_clock(column.sample()[0])), None)
    if not (day and clock) or ":" in (days := _days(day))[0]:
        return columns
    # A time such as that of sunrise, which comes once a day and further along, is no part of it.
    if columns.index(clock) != columns.index(day) + 1 and len(set(days)) == len(days):
        return columns
    return _merge(columns, {day: days, clock: clock.cells}, "{} {}")


def spell_out(column: Column, *, beside_date: bool = False) -> Column:
    """Respell 20240131, 202401, 2023/24 and 18.30.00, which pass for numbers or for other dates."""
    whole = r"(?:\.0)?"
    year, month, day = r"((?:1[6-9]|20)\d\d)", "(0[1-9]|1[0-2])", "([0-3][0-9])"
    hour, sixty, head = "([01]?[0-9]|2[0-4])", "([0-5][0-9])", set(column.cells[:999])
    named = is_time_name(column.name)
    likely = named or column.name == "" or len(head) > 5
    spans = (re.fullmatch(r"(\d{4})[-/–](\d\d)?(\d\d)", cell) for cell in head)
    fiscal = len(head) > 1 and all(m and (int(m[1]) + 1) % 100 == int(m[3]) for m in spans)
    spellings = [  # Each with the evidence that it needs.
        (True, f"{year}{month}{day}{whole}", "{}-{}-{}"),
        (True, rf"{year}{month}{day}[T _:]?(\d\d):?{sixty}:?(\d\d)?Z?", "{}-{}-{} {}:{}:{}"),
        (True, rf"(\S{{8,10}}) {hour}\.{sixty}(?:\.{sixty})?", "{} {}:{}:{}"),
        (True, r"(\d{4}-\d\d-\d\d)[T _](\d\d)[-_](\d\d)[-_](\d\d)", "{} {}:{}:{}"),
        (True, r"(.*\d:\d\d:\d\d):(\d{3})", "{}.{}"),
        (True, r"(\d\d?:[\d:]+),? (\S{8,10})", "{1} {0}"),
        (True, r"\w{3} (\w{3} +\d\d?) ([\d:]{8}) (?:[A-Z]+ )?(\d{4})", "{0} {2} {1}"),
        (len(head) > 7, rf"{year}(?:[.:]Q?0?)?([1-4])", "{}-Q{}"),
        (fiscal, rf"{year}\D\d+", "{}"),
        (likely, f"{year}:?{month}{whole}", "{}-{}"),
        (True, r"(\d[\d.:/ -]{8,17}) (?:-|–|to) \d[\d.:/ -]+", "{}"),  # an interval
        (likely, f"{year}{month}{day}([01][0-9]|2[0-4])", "{}-{}-{} {}:00"),
        (named, rf"{month}\.{year}", "{1}-{0}"),
        ({".01", ".12"} <= {c[4:] for c in head}, rf"{year}\.(0[1-9]|1[0-2]?)", "{}-{:0<2}"),
        (beside_date or any(".00." in c for c in head), rf"{hour}\.{sixty}\.{sixty}", "{}:{}:{}"),
        (beside_date and named, rf"{hour}\.{sixty}", "{}:{}"),
        (beside_date and named and "0" in {c[:1] for c in head}, f"{hour}{sixty}", "{}:{}"),
        (beside_date and named, rf"([01]\d|2[0-4]){sixty}{sixty}", "{}:{}:{}"),
    ]
    for possible, pattern, spelling in spellings:
        match = re.compile(pattern).fullmatch
        if possible and all(match(cell) or is_missing(cell) for cell in column.cells):
            cells = [
                spelling.format(*m.groups("00")) if (m := match(c)) else c for c in column.cells
            ]
            return replace(column, cells=np.array(cells, object))
    return column


def _drop_whole_years(columns: list[Column], request: Request) -> list[Column]:
    """Leave out the rows that sum up a year among its months or quarters."""
    for column in columns:
        if has_dates(column):
            words = {cell for cell in column.cells if len(cell) == 4 and is_stamp(cell)}
        elif any(names_part(column, part) for part in _WORDS):
            words = set(filter(_WHOLE_YEAR.fullmatch, pd.unique(column.cells)[:14]))
        else:
            continue
        if 1 < (yearly := pd.Index(column.cells, object).isin(words)).sum() < 0.3 * len(yearly):
            request.left_out("row", column.rows[yearly], "figures for a whole year")
            return [other.take(np.flatnonzero(~yearly)) for other in columns]
    return columns


def join_stamps(columns: list[Column], request: Request) -> list[Column]:
    """Return the columns, with any that hold a date between them made into one."""
    spelt: list[Column] = []
    opening = True  # whether only labels have come so far
    for column in _drop_whole_years(columns, request):
        after = bool(spelt) and has_dates(spelt[-1]) and column.name != spelt[-1].name
        after = after and len(set(spelt[-1].cells)) < len(column.cells)
        # Many different cells do not all fit a spelling by chance.
        varied = len(set(column.cells[:99])) > 12 and not re.match(r"-?\d*[.,]", column.cells[0])
        if opening or after or varied or mentions_time(column.name):
            column = spell_out(column, beside_date=after)
        opening = opening and not any(cell[:1].isdigit() for cell in column.cells[:9])
        spelt.append(column)
    return _join_clock(_join_parts(_join_clock(spelt)))
