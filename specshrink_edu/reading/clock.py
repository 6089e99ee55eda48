"""Decide which column, if any, tells the time, and turn it into an index."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from .dates import is_clock, read_dates
from .headings import CLOCKS, UNKNOWN_UNIT, is_time_name, mentions_time, says, unit_of
from .numbers import find_decimal_mark, is_text, with_values
from .parts import Array, Column, Request, Table, ask, number_repeats, only
from .sampling import count_faults, is_ordered, looks_like_time
from .stamps import is_dated, join_stamps, names_part, spell_out


def _dated(columns: list[Column], request: Request) -> Column | None:
    """The column of dates. Tables side by side each have their own, and must not be paired."""
    places = [k for k, column in enumerate(columns) if is_dated(column)]
    places = places[:1] + [
        k
        for k in places[1:]
        if (not columns[k].name or says(columns[k].name, CLOCKS))
        and not (k - 1 in places or is_clock(columns[k].sample()[0]))
    ]
    series = [column for column in columns if column.name and not is_text(column)]
    titles = dict(zip(series, number_repeats(series), strict=True))
    tables: dict[Column, list[str]] = {}
    for a, b in pairwise([*places, len(columns)]):
        dates = next((c for c in tables if (c.cells == columns[a].cells).all()), columns[a])
        tables.setdefault(dates, []).extend(titles[c].called for c in columns[a:b] if c in titles)
    tables = {dates: names for dates, names in tables.items() if names}
    meant = [c for c, names in tables.items() if set(names) & set(request.columns or names)]
    if len(meant) > 1:
        choices = [only(tables[dates], f"for those beside {dates}")[0] for dates in meant]
        problem = f"The dates in {meant[1]} are not those in {meant[0]}, as in tables side by side."
        raise ask(problem, *choices)
    return meant[0] if meant and len(tables) > 1 else columns[places[0]] if places else None


def _given(columns: list[Column], request: Request) -> tuple[Column | None, list[Column]]:
    """Return the column that was asked for or else that holds dates, and the columns as joined."""
    time = request.time
    if time is False:
        return None, columns
    names = [column.name for column in columns if column.name]
    columns = join_stamps([spell_out(c) if c.name == time else c for c in columns], request)
    if isinstance(time, str) and time not in names + [column.name for column in columns]:
        raise ValueError(
            f"time={time!r}, but no column has that name. Pass one of {names[:10]}, or time=True "
            "for the first column."
        )
    asked = columns[:1] if time is True else [c for c in columns if time and c.name == time]
    return (asked[0] if asked else _dated(columns, request)), columns


def check_not_time(values: Array, column: object) -> None:
    """Ask if a first column that nothing marks as time behaves like it."""
    if looks_like_time(values):
        raise ask(
            f"The numbers in {column} move in even steps ({values[0]:g}, {values[1]:g}, "
            f"{values[2]:g}, …), so they could be times or a series.",
            ("Times", {"time": True}, "if they are times"),
            ("A series", {"time": False}, "if they are a series"),
        )


def _counts_time(column: Column, *, first: bool, labelled: bool) -> bool:
    """Whether a column's heading, or lack of one, and its numbers show that it counts time."""
    values = column.values[np.isfinite(column.values)]
    named = is_time_name(column.name) or (first and column.name == "")
    if not (named or says(column.name, CLOCKS)):
        return False
    distinct = pd.unique(values)
    if says(column.name, CLOCKS) and len(distinct) >= 8 and is_ordered(distinct):
        serial = _as_dates(replace(column, values=distinct)) is not None
        if serial or looks_like_time(distinct) or not count_faults(pd.Index(distinct)):
            return True
    if not named:
        return False
    # "T" may be a temperature and "hours" those worked, but "date" is never a series.
    certain = bool(re.fullmatch("date|time|timestamps?|year", column.name or "", re.IGNORECASE))
    if labelled and 2 * len(distinct) <= len(values):  # In long form, each time comes again.
        values = np.sort(distinct) if certain else distinct
    ordered = is_ordered(distinct if certain and len(values) > len(distinct) > 2 else values)
    return first + certain + ordered >= 2 or looks_like_time(values)


def sort_columns(columns: list[Column], request: Request, *, comma_separated: bool) -> Table:
    """Tell the column of times from those of numbers and those of text, and read the numbers."""
    clock, columns = _given(columns, request)
    labels = [column for column in columns if is_text(column)]
    numeric = [column for column in columns if column not in labels]
    mark = request.decimal or find_decimal_mark(numeric, comma_separated=comma_separated)
    read = {column: with_values(column, mark) for column in numeric}
    if clock is None and request.time is None and numeric:
        found = [
            c
            for c in numeric
            if _counts_time(read[c], first=c is numeric[0], labelled=bool(labels))
        ]
        if not found:
            check_not_time(read[numeric[0]].values, numeric[0])
        # Row numbers serve only if nothing better does.
        clock = min(found, key=lambda c: not c.name or unit_of(c.name) == "", default=None)
    series = [read[column] for column in numeric if column is not clock]
    if not series:
        problem = f"times in {clock} but no series beside them" if clock else "no column of numbers"
        raise ValueError(
            f"The file has {problem}. Add a column for each series, or pass time=False if that "
            "column is one."
        )
    labels = [column for column in labels if column is not clock]
    return Table(request, series, labels, clock and read.get(clock, clock), mark=mark)


def _as_dates(column: Column) -> tuple[pd.DatetimeIndex, str] | None:
    """Unix times and a spreadsheet's serial numbers, known by their heading and their size."""
    low, high = column.values.min(), column.values.max()
    if says(column.name, CLOCKS) or unit_of(column.name) == UNKNOWN_UNIT:
        for per_second in (1, 1e3, 1e6, 1e9):
            if low > 1e8 * per_second and high < 4e9 * per_second:
                microseconds = (column.values * (1e6 / per_second)).round().astype("int64")
                return pd.DatetimeIndex(microseconds.astype("datetime64[us]")), "Unix times, in UTC"
    if says(column.name, r"\w*dat\w*|fecha|month|day") and low > 10_000 and high < 80_000:
        seconds = (column.values * 86400).round().astype("int64").astype("timedelta64[s]")
        dates = pd.DatetimeIndex(np.datetime64("1899-12-30", "us") + seconds)
        return dates, "a spreadsheet's serial numbers for dates"
    return None


def read_clock(column: Column, request: Request) -> tuple[pd.Index, str]:
    """Return the times, and their unit: empty for dates and for mere row numbers."""
    values, unit = column.values, unit_of(column.name)
    if not values.size:
        return read_dates(column, request), "second"
    if (faults := ~np.isfinite(values)).any():
        problem = f"{column.holds(int(faults.argmax()))}, where a time should be. Correct the cell."
        raise ask(problem, *column.around(faults))
    if found := _as_dates(column):
        request.notes.append(f"Read {column} as {found[1]}.")
        return found[0], ""
    whole = bool((values == values.round()).all() and np.abs(values).max() < 2**53)
    if unit in (None, UNKNOWN_UNIT) and not whole and 1600 < values.min() < values.max() < 2100:
        request.notes.append(f"Read {column} as years.")
        unit = "year"
    if unit is None:
        unit = "" if whole and column.name == "" else UNKNOWN_UNIT
    return pd.Index(values.astype("int64") if whole else values), unit


def repeats_time(column: Column, times: pd.Index) -> bool:
    """Whether a column of numbers only tells the time again, or counts the rows."""
    values, dated = column.values, isinstance(times, pd.DatetimeIndex)
    if not np.isfinite(values).all():
        return False
    first = column.letters[0] in (1, "A") and not (values % 1).any()
    if first and (column.name == "" or (len(values) > 7 and (np.diff(values) == 1).all())):
        return len(set(values)) == len(values)
    if dated and 1500 < values[0] < 2200 and np.ptp(values):
        ahead = values - times.year - times.day_of_year / 365.25
        if np.ptp(ahead) < 0.1 and abs(ahead).max() < 0.6:
            return True
    for part in ("year", "quarter", "month", "day", "hour", "minute") if dated else ():
        if names_part(column, part) and (getattr(times, part) == values).all():
            return True
    if not (
        mentions_time(column.name) and len(values) > 7 and np.ptp(values) and times.nunique() > 1
    ):
        return False
    elapsed = (times - times[0]) / (times.max() - times.min())
    in_step = abs(np.corrcoef(elapsed, values)[0, 1]) > 0.99999
    return in_step or looks_like_time(values) or looks_like_time(values[~times.duplicated()])
