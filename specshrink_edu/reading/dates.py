"""Read dates and times of day in their usual spellings.

General date parsers guess cell by cell and fill in what is missing from today's date. Here one
order of day, month and year must fit the whole column.
"""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from .headings import says
from .parts import Array, Column, Request, ask, stretch
from .sampling import count_faults

# English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters or
# more that fits only one month is understood.
_MONTH_NAMES = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
]
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_CLOCK = re.compile(
    r"(?:^|(?<=\d)t|,? +(?:at )?)(\d{1,3}):(\d\d)(?::(\d\d))?([.,]\d+)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt|[a-z]{1,2}[sd]t|[cew]et|mes?z)?(?:([-+])(\d\d):?(\d\d)?)?$"
)
_FILLER = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(st|nd|rd|th)\b|\b(of|de) "
    r"|(?<=\d) ?(\*+|[(\[][a-z]+[)\]])$"  # a mark for a footnote
)
# Trimestre, kvartal and so on. One letter is too little unless it stands beside a full year.
_QUARTER = re.compile(
    r"quarter|qtr|quartal|kvartal|kwartaal|trimestre"
    r"|(?<=\d{4})[- ]?[tk](?=\d$)|^[tk](?=\d[- ]\d{4}$)"
)
# Every letter run or digit run becomes one character: Y for four digits, n for one or two, and
# b for a month's name. These are the roles that the parts of each shape can have.
_ROLES = {
    "Ynn": ["ymd"],
    "Ybn": ["ymd"],
    "nbY": ["dmy"],
    "nbn": ["dmy"],
    "bnY": ["mdy"],
    "bnn": ["mdy"],
    "nnY": ["dmy", "mdy"],
    "nnn": ["dmy", "mdy", "ymd"],
    "Yn": ["ym"],
    "Ymn": ["y-m"],
    "Yb": ["ym"],
    "nY": ["my"],
    "bY": ["my"],
    "bn": ["my"],
    "Yqn": ["y-q"],
    "Ynq": ["yq-"],
    "qnY": ["-qy"],
    "nqY": ["q-y"],
    "qnn": ["-qy"],
    "nqn": ["q-y"],
    "Ywn": ["y-w"],
    "Ydn": ["y-j"],
}
_ORDERS = ("dmy", "mdy", "ymd")
_LAST_SHORT_YEAR = 2049
NINES = str.maketrans("12345678", "9" * 8)  # Few patterns of digits occur, so each is judged once.


class _Day(NamedTuple):
    shape: str
    parts: list[int]
    roles: list[str]


def _split_day(text: str) -> _Day | None:
    """Cut a date into its parts, without yet deciding which is the day."""
    text = _QUARTER.sub("q", _FILLER.sub("", text)).replace("mm", "m")  # 2020MM01 is 2020M01
    if len(text) > 30 or not re.fullmatch(r"\w[\w ,./'-]*", text):
        return None
    shape, parts = "", []
    for token in re.findall(r"[0-9]+|[^\W0-9_年月日]+", text):
        if token.isdecimal():
            shape += "n" if len(token) < 3 + (shape == "Yd") else "Y" if len(token) == 4 else "?"
        else:
            shape += "b" if token in MONTHS else token if token in ("q", "m", "w", "d") else "?"
        parts.append(int(token) if token.isdecimal() else MONTHS.get(token, 0))
    if shape not in _ROLES:
        return None
    roles = _ROLES[shape]
    if set(shape) <= {"Y", "n"}:
        # Not dates: 2020.5, "1 2 3", "1,2,3" and "1.5/2".
        marks = set(re.findall(r"[-/.,]", text))
        if (len(marks) != 1 and "年" not in text) or "," in marks:
            return None
        if marks == {"."}:
            if len(shape) == 2 or re.search(r"\d \d", text):
                return None
            roles = roles[:1]  # No country writes month.day.year.
        if marks == {"/"}:
            roles = roles[:2]
    return _Day(shape, parts, roles)


def _split_clock(cell: str) -> tuple[str, float | None, int]:
    """Return the text of the date, the seconds since midnight if given, and those east of UTC."""
    text = " ".join(cell.lower().split())
    clock = _CLOCK.search(text) if ":" in text else None
    if not clock:
        return text, None, 0
    hour, minute, second, fraction, half, sign, zone_hours, zone_minutes = clock.groups()
    if fraction and second is None:
        hour, minute, second = "0", hour, minute
    elif int(minute) > 59:
        return text, None, 0
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    seconds = 3600 * hours + 60 * int(minute) + int(second or 0)
    offset = 3600 * int(zone_hours or 0) + 60 * int(zone_minutes or 0)
    part = float(fraction.replace(",", ".")) if fraction else 0.0
    return text[: clock.start()], seconds + part, -offset if sign == "-" else offset


def is_clock(cell: str) -> bool:
    """Whether a cell is a time of day without a date."""
    day, seconds, _ = _split_clock(cell)
    return not day and seconds is not None


@lru_cache(maxsize=1000)
def _is_date(pattern: str) -> bool:
    cell = pattern.replace(":9", ":0")
    return is_clock(cell) or _split_day(_split_clock(cell)[0]) is not None


def is_date(cell: str) -> bool:
    """Whether a cell has the shape of a date, a time of day, or both."""
    return _is_date(cell.translate(NINES))


def has_dates(column: Column) -> bool:
    """Whether most of a column is dates or times of day."""
    sample = column.sample(9)
    return 2 * sum(map(is_date, sample)) > len(sample)


def _check_one_frequency(column: Column, kinds: Array) -> None:
    """Ask if years, quarters or months follow each other under one heading."""
    found = pd.unique(kinds)
    if len(found) == 1 + (kinds[1:] != kinds[:-1]).sum() > 1 and all(found):
        runs = [column.rows[kinds == kind] for kind in found[::-1]]
        if min(map(len, runs)) > 2 and not column.moved:
            choices = [stretch(rows[0], rows[-1], f"for those {len(rows)}") for rows in runs]
            raise ask(f"The times in {column} come at {len(runs)} frequencies.", *choices)


def _calendar(days: list[_Day], order: str) -> pd.DatetimeIndex:
    """The dates, taking this order wherever a date's shape leaves a choice; NaT if impossible."""
    fields = []
    for day in days:
        field = dict(zip(order if order in day.roles else day.roles[0], day.parts, strict=True))
        month = 3 * field["q"] - 2 if "q" in field else field.get("m", 1)
        fields.append((field["y"], month, field.get("d", 1), field.get("w", -1), field.get("j", 1)))
    year, month, number, week, of_year = np.array(fields).T
    short = year < 100
    if short.any():
        running = np.unwrap(year[short], period=100)
        year[short] = running + (_LAST_SHORT_YEAR - running.max()) // 100 * 100
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    one_day = np.timedelta64(1, "D")
    dates = months.astype("datetime64[D]") + (number - 1) * one_day
    valid = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    # ISO week 1 begins on the Monday on or before 4 January.
    mondays = np.busday_offset(dates + 3 * one_day, 0, roll="backward", weekmask="Mon")
    mondays += 7 * (week - 1) * one_day
    dates = np.where(week >= 0, mondays, dates + (of_year - 1) * one_day).astype("datetime64[us]")
    return pd.DatetimeIndex(dates).where(valid)


def _choose(column: Column, readings: list[pd.DatetimeIndex], request: Request) -> pd.DatetimeIndex:
    """The only reading in which all dates exist or, failing that, are evenly spaced."""
    best = min(readings, key=lambda dates: dates.isna().sum())
    if best.hasnans:
        raise ask(
            f"{column.holds(int(best.isna().argmax()))}, which is not a date when read in the "
            "same order as the others. Correct the cell, or check dayfirst.",
            *column.around(best.isna()),
        )
    possible = [dates for dates in readings if not dates.hasnans]
    if all(map(best.equals, possible)):
        return best
    first, *others = [dates for dates in possible if not count_faults(dates.unique())] or possible
    for other in others:
        if not first.equals(other):
            k = int((first != other).argmax())
            raise ask(
                f"{column.holds(k)}, which could be {first[k]:%d %B %Y} or {other[k]:%d %B %Y}.",
                ("Day first", {"dayfirst": True}, "if the day comes first"),
                ("Month first", {"dayfirst": False}, "if the month does"),
            )
    request.notes.append(
        f"{column.holds(-1)}, read as {first[-1]:%d %B %Y}: only that order of day and month "
        "spaces the dates evenly."
    )
    return first


def _divisor(column: Column, seconds: Array, request: Request) -> int:
    """60 if stamps such as 01:30 are minutes and seconds, which only the heading can tell."""
    if not all(re.fullmatch(r"\d+:\d\d", cell) for cell in column.sample()):
        return 1
    if says(column.name, "(?<!:)(mm?|min):(ss?|sec)"):
        return 60
    if not says(column.name, "hh?|hours?") and np.abs(np.diff(seconds)).min(initial=60) < 300:
        request.notes.append(
            f"Read {column} as hours and minutes. If it has minutes and seconds, head it mm:ss."
        )
    return 1


def read_dates(column: Column, request: Request) -> pd.Index:
    """A column of dates as a DatetimeIndex, or one of clock times alone as seconds."""
    which, cells = pd.factorize(column.cells)
    spelt, clocks, offsets = zip(*map(_split_clock, cells), strict=True)
    seconds = np.array([clock or 0.0 for clock in clocks])
    if len(set(offsets)) > 1 and len(set(clocks)) > 1:
        seconds -= offsets  # The clocks changed, and only UTC shows the even step.
        request.notes.append("The times have several offsets from UTC, and are given in UTC.")
    codes, spellings = pd.factorize(np.array(spelt, dtype=object))
    codes, seconds, split = codes[which], seconds[which], [*map(_split_day, spellings)]
    days = [day for day in split if day]
    kinds = [
        min(d.roles[0].replace("-", "")) if d else "y" * t.isdecimal()
        for d, t in zip(split, spellings, strict=True)
    ]
    _check_one_frequency(column, np.array(kinds)[codes])
    faults = np.array([not day for day in split])[codes]
    if not days:
        faults = (spellings != "")[codes] | pd.isna(np.array(clocks))[which]
    if faults.any():
        raise ask(
            f"{column.holds(int(faults.argmax()))}, where a date or time should be. Correct the "
            "cell: 2024-01-31 and 2024-01-31 14:30:00 always work.",
            *column.around(faults),
        )
    if not days:
        seconds = seconds / _divisor(column, seconds, request)
        return pd.Index(np.unwrap(seconds, period=86400) if seconds.max() <= 86400 else seconds)
    if all(day.shape == "bn" and day.parts[0] == days[0].parts[0] for day in days):
        raise ask(
            f"{column.holds(0)}, whose number could be a day or a year. Write the years in full.",
            ("Do without times", {"time": False}, "to take the rows as they come"),
        )
    orders = [order for order in _ORDERS if any(order in day.roles for day in days)] or [""]
    if request.dayfirst is not None:
        orders = ["dmy" if request.dayfirst else "mdy"]
        days = [d._replace(roles=orders) if d.shape in ("nnY", "nnn") else d for d in days]
    since_midnight = np.round(seconds * 1e6).astype("int64").astype("timedelta64[us]")
    readings = [_calendar(days, order)[codes] + since_midnight for order in orders]
    dates = _choose(column, readings, request)
    if max(days[0].parts) < 100:
        request.notes.append(f"Years have two digits, and the first was read as {dates[0].year}.")
    return dates
