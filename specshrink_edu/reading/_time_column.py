"""Decide which column, if any, tells the time, and turn it into an index."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._dates import is_clock, is_date, read_dates
from ._numbers import is_missing, is_number, read_leniently, read_numbers
from ._sampling import looks_like_time
from ._table import Column, Question

_UNITS = {
    "millisecond": "ms|msec|millis|milliseconds?",
    "second": "s|secs?|seconds?",
    "minute": "mins?|minutes?",
    "hour": "h|hrs?|hours?",
    "day": "days?",
    "week": "weeks?",
    "month": "months?|monat|mois|mes",
    "quarter": "quarter|qtr",
    "year": "years?|yr|jahr|année|año",
    "": "index|idx|samples?|obs|row|frame|scan|step|rownames|unnamed: 0",
}
_TIME = "time|times|timestamp|datetime|date|datum|fecha|zeit|temps|tiempo|period|epoch|elapsed"
_ANY_UNIT = "|".join(_UNITS.values())
_TIME_NAME = re.compile(rf"(?:(?:{_TIME}|t)(?:[ _(\[/]+(?:in )?|$))?({_ANY_UNIT})?[)\]]?")
_UNKNOWN_UNIT = "unit of time"


def _unit(name: str | None) -> str | None:
    """The unit in a name such as ``time (ms)``; empty for a counter; None if it names no time."""
    match = _TIME_NAME.fullmatch(name.lower()) if name else None
    if not match:
        return None
    named = (unit for unit, words in _UNITS.items() if re.fullmatch(words, match[1] or "?"))
    return next(named, _UNKNOWN_UNIT)


def is_time_name(name: str | None) -> bool:
    """Whether a heading is one that people give to a column of times or row numbers."""
    return _unit(name) is not None


def has_dates(column: Column) -> bool:
    """Whether most of a column is dates or times of day."""
    sample = [cell for cell in column.cells[:: max(1, len(column.cells) // 9)] if cell]
    return 2 * sum(map(is_date, sample)) > len(sample)


def _join(columns: list[Column], start: int, count: int, pattern: str) -> list[Column]:
    parts = columns[start : start + count]
    cells = [pattern.format(*row) for row in zip(*(part.cells for part in parts), strict=True)]
    name = " ".join(part.name for part in parts if part.name) or parts[0].name
    return [*columns[:start], replace(parts[0], name=name, cells=cells), *columns[start + count :]]


def _join_parts(columns: list[Column]) -> list[Column]:
    """Make one column of year, month and day; of year and quarter; of date and time of day."""
    layouts = {
        ("year", "month", "day", "hour", "minute"): "{}-{}-{} {}:{:0>2}",
        ("year", "month", "day", "hour"): "{}-{}-{} {}:00",
        ("year", "month", "day"): "{}-{}-{}",
        ("day", "month", "year"): "{2}-{1}-{0}",
        ("month", "day", "year"): "{2}-{0}-{1}",
        ("year", "month"): "{}-{}",
        ("month", "year"): "{1}-{0}",
        ("year", "quarter"): "{}-Q{}",
    }
    for start in range(min(2, len(columns))):
        units = tuple(_unit(column.name) for column in columns[start : start + 5])
        for layout, pattern in layouts.items():
            parts = columns[start : start + len(layout)]
            if units[: len(layout)] == layout and not any(map(has_dates, parts)):
                if "quarter" in layout and not parts[1].cells[0].isdecimal():
                    pattern = "{}-{}"
                return _join_clock(_join(columns, start, len(layout), pattern))
    return _join_clock(columns)


def _join_clock(columns: list[Column]) -> list[Column]:
    for k in range(len(columns) - 1):
        if is_clock(columns[k + 1].cells[0]) and has_dates(columns[k]):
            # A workbook stores a plain date as its midnight.
            days = [cell.removesuffix("T00:00:00") for cell in columns[k].cells]
            columns = [*columns[:k], replace(columns[k], cells=days), *columns[k + 1 :]]
            return _join(columns, k, 2, "{} {}")
    return columns


def _spell_out(column: Column) -> Column:
    """Give separators to 20240131, 202401 and 01.2024, which otherwise pass for numbers."""
    year, month, day = r"((?:1[89]|20)\d\d)", "(0[1-9]|1[0-2])", "([0-3][0-9])"
    spellings = {f"{year}{month}{day}": r"\1-\2-\3"}
    spellings[rf"{year}{month}{day}[T _]?(\d\d):?(\d\d):?(\d\d)Z?"] = r"\1-\2-\3 \4:\5:\6"
    if is_time_name(column.name):
        spellings |= {f"{year}{month}": r"\1-\2", rf"{month}\.{year}": r"\2-\1"}
    for pattern, spelling in spellings.items():
        if all(re.fullmatch(pattern, cell) or is_missing(cell) for cell in column.cells):
            return replace(column, cells=[re.sub(pattern, spelling, c) for c in column.cells])
    return column


def _is_row_names(column: Column) -> bool:
    """Whether a column is the unheaded labels that R and pandas put first."""
    unheaded = column.name == "" or _unit(column.name) == ""
    labels = all(cell.isdecimal() for cell in column.cells) or not any(map(is_number, column.cells))
    distinct = len(set(column.cells)) == len(column.cells)
    return unheaded and labels and distinct and not has_dates(column)


def _counts_rows(column: Column) -> bool:
    """Whether labels run like r1, r2, r3. Others could hide a gap, a total or a turned table."""
    first = re.fullmatch(r"(\D+)(\d{1,9})", column.cells[0])
    return first is not None and all(
        re.fullmatch(f"{re.escape(first[1])}0*{number}", cell)
        for number, cell in enumerate(column.cells, start=int(first[2]))
    )


def split_dates(
    columns: list[Column], time: str | bool | None
) -> tuple[Column | None, list[Column]]:
    """Set aside the column that was asked for, or else the one that holds dates."""
    if time is False:
        return None, columns
    if isinstance(time, str):
        names = [column.name for column in columns]
        if time not in names:
            raise ValueError(
                f"time={time!r}, but no column has that name. Pass one of "
                f"{[name for name in names if name][:10]}, or time=True for the first column."
            )
        position = names.index(time)
    else:
        columns = _join_parts(columns)
        columns = [
            _spell_out(column) if k == 0 or is_time_name(column.name) else column
            for k, column in enumerate(columns)
        ]
        dated = (k for k, column in enumerate(columns) if has_dates(column))
        position = 0 if time else next(dated, -1)
    labelled = position != 0 and len(columns) > 1 and _is_row_names(columns[0])
    if labelled and (position > 0 or _counts_rows(columns[0]) or is_time_name(columns[1].name)):
        columns, position = columns[1:], position - 1
    if position < 0:
        return None, columns
    return _spell_out(columns[position]), columns[:position] + columns[position + 1 :]


def check_not_time(values: NDArray[np.float64], column: Column) -> None:
    """Stop if a first column that nothing marks as time behaves like it."""
    if looks_like_time(values):
        raise Question(
            f"The numbers in {column} move in even steps ({values[0]:g}, {values[1]:g}, "
            f"{values[2]:g}, …), so they could be times or a series. Pass time=True if they are "
            "times, or time=False if they are a series.",
            {"Times": {"time": True}, "A series": {"time": False}},
        )


def split_numeric_time(columns: list[Column], mark: str) -> tuple[Column | None, list[Column]]:
    """Set aside a column of numbers whose heading, or lack of one, shows that it counts time."""
    for k, column in enumerate(columns):
        if is_time_name(column.name) or (k == 0 and column.name == ""):
            values = read_leniently(column, mark)
            steps = np.diff(values[np.isfinite(values)])
            ordered = max((steps > 0).sum(), (steps < 0).sum()) > 0.8 * steps.size
            # "T" may be a temperature and "hours" those worked, but "date" is never a series.
            certain = re.fullmatch("date|time|timestamp|year", column.name or "", re.IGNORECASE)
            if (
                (k == 0 and (ordered or certain))
                or (certain and ordered)
                or looks_like_time(values)
            ):
                return column, columns[:k] + columns[k + 1 :]
    check_not_time(read_leniently(columns[0], mark), columns[0])
    return None, columns


def read_times(column: Column, mark: str, dayfirst: bool | None) -> tuple[pd.Index, str]:
    """Return the times, and their unit: empty for dates and for mere row numbers."""
    if has_dates(column) or not any(map(is_number, column.cells)):
        return read_dates(column, dayfirst), "second"
    values = read_numbers([column], mark)[:, 0]
    unit = _unit(column.name)
    whole = bool((values == values.round()).all() and np.abs(values).max() < 2**53)
    if unit == _UNKNOWN_UNIT:
        for per_second in (1, 1e3, 1e6, 1e9):
            if values.min() > 1e8 * per_second and values.max() < 4e9 * per_second:
                microseconds = (values * (1e6 / per_second)).round().astype("int64")
                return pd.DatetimeIndex(microseconds.astype("datetime64[us]")), ""
    named_date = re.match("dat|fecha|month|day", column.name or "", re.IGNORECASE)
    if named_date and values.min() > 10_000 and values.max() < 80_000:
        seconds = (values * 86400).round().astype("int64").astype("timedelta64[s]")
        return pd.DatetimeIndex(np.datetime64("1899-12-30", "us") + seconds), ""
    if unit is None:
        unit = "" if whole and column.name == "" else _UNKNOWN_UNIT
    return pd.Index(values.astype("int64") if whole else values), unit
