"""What a table's index says about time: the order of its rows, any holes, and the rate."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

UNKNOWN_UNIT = "unit of time"
_DAY = 86400
SECONDS = {
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": _DAY,
    "business day": 1.4 * _DAY,
    "week": 7 * _DAY,
    "month": 30.44 * _DAY,
    "quarter": 91.31 * _DAY,
    "year": 365.25 * _DAY,
}
_SHORT = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "yr": "year"}
_SHORT |= dict.fromkeys(["ms", "msec", "milli"], "millisecond")
_TIME = re.compile(r"(?:time(?:stamp)?s?|t|date(?:time)?)\b *(?:in )?")
_BEFORE_YEAR = ("%m/%d/", "%d/%m/", "%d.%m.", "%d-%b-", "%b-", "%b ")
_FORMATS = (
    *("ISO8601", "%YM%m", "%m/%Y", "%Y-%b", "%Y-%B", "%B %Y", "%b %d, %Y", "%d %b %Y"),
    "%G-W%V-%u",
    *(start + year for year in ("%Y", "%y") for start in _BEFORE_YEAR),
)
_LONGEST_HOLIDAY = 13  # days from one trading day to the next, as at the lunar new year


class Spacing(NamedTuple):
    """Which steps between rows are out of line, and the rate per ``unit`` of the others."""

    faults: NDArray[np.bool_]
    fs: float
    unit: str


@lru_cache(maxsize=4096)
def unit_in(name: Any) -> str | None:
    """Return the unit in a heading such as ``Time (s)`` or ``year``; None if it names no time."""
    words = re.sub(r"[\W_]+", " ", str(name).lower()).strip()
    time = _TIME.match(words)
    rest = words[time.end() :] if time else words
    singular = rest if rest in _SHORT else rest.removesuffix("s")
    unit = _SHORT.get(singular, singular)
    if unit in SECONDS or unit == "millisecond":
        return unit
    return UNKNOWN_UNIT if time and not rest else None


def as_times(index: Any) -> Any:
    """Return a pandas index as dates, durations or numbers; None if it holds mere labels.

    Whole numbers are row numbers, unless their name or their size says otherwise. Those are no
    guide to time: in ``x[::-1]`` they fall because the user has put the rows in order.
    """
    import pandas as pd

    if isinstance(index, pd.MultiIndex):
        return _from_levels(index)
    if len(index) < 2 or index.hasnans:
        return None
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    kind, named = index.dtype.kind, unit_in(index.name) is not None
    if kind in "mM":
        return pd.DatetimeIndex(index) if kind == "M" else pd.TimedeltaIndex(index)
    if kind == "f":
        return index if named or index.name is None else None
    if re.fullmatch(r"(1[89]|20)\d\d[01]\d(\d\d)?", first := str(index[0])):
        dates = _dates(index, ("%Y%m" if len(first) == 6 else "%Y%m%d",))
        if dates is not None:
            return dates
    if kind not in "iu":
        dated = re.search(r"(1[6-9]|20)\d\d|[-/. ]\d\d$", first)
        return _dates(index, _FORMATS) if dated else None
    # groupby(x.index.year) keeps the name that the dates had.
    vague = index.name is None or str(index.name).lower() in ("date", "month", "quarter")
    if (
        vague
        and not isinstance(index, pd.RangeIndex)
        and 1700 <= index.min() <= index.max() <= 2100
    ):
        return index.rename("year")
    return index if named else None


def _from_levels(index: Any) -> Any:
    """Read levels such as (year, month), or the times in (firm, date)."""
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    moving = [level for level in levels if level.nunique() > 1]
    units = [unit_in(level.name) for level in moving]
    if len(moving) == 2 and moving[0].name == moving[1].name:  # grouped by parts of the dates
        part = {4: "quarter", 12: "month"}.get(moving[1].nunique())
        units = ["year", part] if part and moving[0].dtype.kind in "iu" else units
    parts = {unit: level.astype(str) for unit, level in zip(units, moving, strict=True)}
    if set(units) in ({"year", "quarter"}, {"year", "month"}, {"year", "month", "day"}):
        if "quarter" in parts:
            parts["quarter"] = "Q" + parts["quarter"].str.lstrip("Q")
        rest = [parts[unit] for unit in ("quarter", "month", "day") if unit in parts]
        return _dates(parts["year"].str.cat(rest, sep="-"), _FORMATS)
    timed = [times for times in map(as_times, moving) if times is not None]
    return timed[0] if len(timed) == 1 else None


def _dates(index: Any, formats: tuple[str, ...]) -> Any:
    """Read labels as dates, in the format that spaces them most evenly."""
    import pandas as pd

    def parse(labels: Any, form: str) -> Any:
        return pd.to_datetime(labels, format=form, errors="coerce", utc=True).tz_localize(None)

    text = index.astype(str).str.replace(r"^(Q[1-4])\W?(\d{4})$", r"\2\1", regex=True)
    text = text.str.replace(r"[- ]?Q([1-4])$", _quarter_start, regex=True)
    text = text.str.replace(r"-?(W\d\d)$", r"-\1-1", regex=True)  # a week's Monday
    tried = {form: parse(text, form) for form in formats if not parse(text[:1], form).hasnans}
    read = [_one_era(d) if "%y" in form else d for form, d in tried.items() if not d.hasnans]
    return min(read, key=lambda dates: spacing(dates.sort_values()).faults.sum(), default=None)


def _one_era(dates: Any) -> Any:
    """pandas reads 68 as 2068 and 69 as 1969. Where one follows the other, 1968 is meant."""
    import pandas as pd

    years = np.unwrap(dates.year, period=100)
    late = dates.year - years > (dates.year - years).min()
    return dates.where(~late, dates - pd.DateOffset(years=100))


def _quarter_start(match: re.Match[str]) -> str:
    return f"-{3 * int(match[1]) - 2:02}"


def newest_first(times: Any) -> bool:
    """Whether there are times, and they run backwards."""
    return times is not None and times.is_monotonic_decreasing and times[0] != times[-1]


def spacing(times: Any) -> Spacing:
    """Measure rising times. The unit is the one that ``read_series`` would choose."""
    if times.dtype.kind not in "mM":
        unit = unit_in(times.name) or UNKNOWN_UNIT
        faults, step = _steps(times.to_numpy(float) / (1000 if unit == "millisecond" else 1))
        return Spacing(faults, _tidy(1 / step), unit.removeprefix("milli"))
    stamps = times.to_numpy(f"{times.dtype.kind}8[{times.unit}]")
    seconds = (stamps - stamps[0]) / np.timedelta64(1, "s")
    faults, step = _steps(seconds)
    days, months = np.rint(seconds / _DAY).astype(int), step / SECONDS["month"]
    gaps = np.diff(days)
    if 0.9 < step / _DAY < 1.1 and gaps.max() > 1 and _has_weekends(days):
        return Spacing((gaps < 1) | (gaps > _LONGEST_HOLIDAY), 1.0, "business day")
    if np.ptp(gaps) and round(months) and abs(months - round(months)) < 0.05:
        return Spacing(faults, 12 / round(months), "year")
    if abs(step / _DAY - round(step / _DAY)) < 0.01 * step / _DAY:
        step = round(step / _DAY) * _DAY  # summer time and holidays move a stamp, not the rate
    unit = "day" if step >= _DAY else "hour" if step >= 60 else "second"
    unit = "week" if step == SECONDS["week"] else unit
    return Spacing(faults, _tidy(SECONDS[unit] / step), unit)


def same_rate(fs: float | None, unit: str | None, other: float | None, other_unit: str) -> bool:
    """Whether two rates roughly agree, or cannot be compared."""
    if not (fs and other):
        return True
    if unit in SECONDS and other_unit in SECONDS:
        other *= SECONDS[unit] / SECONDS[other_unit]
    elif unit != other_unit:
        return True
    return 2 / 3 < fs / other < 3 / 2


def _steps(times: NDArray[Any]) -> tuple[NDArray[np.bool_], float]:
    """Return the uneven steps, and the mean of the others. Months and jitter count as even."""
    steps = np.diff(times)
    forward = np.sort(steps[steps > 0])
    if not forward.size:
        return steps <= 0, 1.0
    usual = forward[(forward.size - 1) // 2]
    faults = np.abs(steps - usual) > usual / 2
    step = steps[~faults].mean()
    if faults.any():
        return faults, step
    drift = np.abs(times[1:] - times[0] - step * np.arange(1, len(times)))
    faults[drift.argmax()] = drift.max() > step  # jitter does not add up; a change of rate does
    whole = round(1 / step)  # the rate, if rounding the times is all that hides it
    hidden = whole and len(steps) * abs(1 / whole - step) <= np.ptp(steps)
    return faults, 1 / whole if hidden else step


def _has_weekends(days: NDArray[np.intp]) -> bool:
    """Whether some day of the week is hardly ever in the record, whichever day that is."""
    counts = np.bincount(days % 7, minlength=7)
    return bool(counts.min() <= 0.1 * counts.max())


def _tidy(rate: float) -> float:
    return float(f"{rate:.12g}")
