"""Decide whether times are evenly spaced, and at what rate."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._table import Column, Question, quote

_DAY = 86400


class _Spacing(NamedTuple):
    """One way to count time: which steps break it, and the ``attrs`` that hold if none does."""

    faults: NDArray[np.bool_]
    attrs: dict[str, Any]


def _rate(fs: float, unit: str, period: float = 0) -> dict[str, Any]:
    attrs: dict[str, Any] = {"fs": float(f"{fs:.12g}"), "time_unit": unit}
    if period > 1 and abs(period - round(period)) < 1e-6:
        attrs["period"] = round(period)
    return attrs


def _usual(steps: NDArray[Any]) -> float:
    """The lower median of the forward steps."""
    forward = np.sort(steps[steps > 0])
    return float(forward[(forward.size - 1) // 2]) if forward.size else 1.0


def _fixed_step(times: NDArray[np.float64]) -> tuple[NDArray[np.bool_], float]:
    """Find the steps that differ by more than the rounding of the times, and the rate."""
    steps = np.diff(times)
    usual = _usual(steps)
    last_digit = next(
        (10.0**-k for k in range(10) if np.allclose(times, times.round(k), rtol=1e-15, atol=0)), 0
    )
    slack = min(max(1.001 * last_digit, 1e-3 * usual), 0.4 * usual)
    faults = np.abs(steps - usual) > slack
    if faults.any():
        return faults, 1 / usual
    # Rounding does not add up; a change of rate does.
    drift = np.abs(times - np.linspace(times[0], times[-1], times.size))
    if drift.max() > max(slack, 0.1 * usual):
        faults[min(int(drift.argmax()), faults.size - 1)] = True
    length = times[-1] - times[0]
    rate = steps.size / length
    rounded = np.ptp(steps) > 1e-9 * usual
    if rounded and round(rate) and abs(steps.size / round(rate) - length) <= slack:
        rate = round(rate)
    return faults, rate


def _by_clock(times: pd.DatetimeIndex) -> _Spacing:
    faults, rate = _fixed_step(((times - times[0]) / pd.Timedelta(seconds=1)).to_numpy())
    step = round(1 / rate, 6)
    if step == 7 * _DAY:
        return _Spacing(faults, _rate(1, "week"))
    if step >= _DAY:
        return _Spacing(faults, _rate(_DAY * rate, "day", 7 * (step == _DAY)))
    if step >= 60:
        return _Spacing(faults, _rate(3600 * rate, "hour", _DAY * rate))
    return _Spacing(faults, _rate(rate, "second"))


def _by_calendar(times: pd.DatetimeIndex) -> list[_Spacing]:
    """Months and business days, whose length on the clock varies."""
    dates = times.to_numpy().astype("datetime64[D]")
    days = np.diff(dates).astype(int)
    if _usual(days) > 28 or (_usual(days) == 28 and np.ptp(days) > 0):
        months = np.diff(dates.astype("datetime64[M]")).astype(int)
        step = _usual(months)
        # The first or last business day of a month moves by a few days.
        faults = (months != step) | (np.abs(days - 30.44 * step) > 6)
        return [_Spacing(faults, _rate(12 / step, "year", 12 / step))]
    if np.is_busday(dates).all() and days.max() > 1 and _usual(days) == 1:
        faults = np.busday_count(dates[:-1], dates[1:]) != 1
        return [_Spacing(faults, _rate(1, "business day", 5))]
    return []


def _spacing(times: pd.Index, unit: str) -> _Spacing:
    """The way of counting that fits these times best."""
    if isinstance(times, pd.DatetimeIndex):
        return min([*_by_calendar(times), _by_clock(times)], key=lambda way: way.faults.sum())
    faults, rate = _fixed_step(times.to_numpy(float))
    if unit == "millisecond":
        rate, unit = 1000 * rate, "second"
    return _Spacing(faults, _rate(rate, unit, rate * (unit == "year")) if unit else {})


def _newest_first(times: pd.Index) -> bool:
    return bool((times[1:] < times[:-1]).sum() > (times[1:] > times[:-1]).sum())


def is_regular(times: pd.Index) -> bool:
    """Whether the times are evenly spaced, forwards or backwards."""
    return not _spacing(times[::-1] if _newest_first(times) else times, "").faults.any()


def looks_like_time(values: NDArray[np.float64]) -> bool:
    """Whether numbers rise or fall in nearly constant steps, as measurements hardly ever do."""
    if values.size < 8 or not np.isfinite(values).all():
        return False
    faults, _ = _fixed_step(values if values[-1] > values[0] else values[::-1])
    return bool(faults.mean() <= 0.1)


def sampling(
    times: pd.Index, unit: str, column: Column, *, allow_uneven: bool
) -> tuple[slice, dict[str, Any]]:
    """Return the slice that puts the oldest row first, and the sampling rate as ``attrs``."""
    order = slice(None, None, -1 if _newest_first(times) else 1)
    times, positions = times[order], np.arange(len(times))[order]

    def step(faults: NDArray[np.bool_]) -> str:
        before, after = sorted(positions[faults.argmax() :][:2])
        return (
            f"{column.holds(after)}, after {quote(column.cells[before])} "
            f"in row {column.rows[before]}"
        )

    if (repeated := times[1:] == times[:-1]).any():
        raise ValueError(
            f"{step(repeated)}: the same time twice. Keep one row for each time, with a column "
            "for each series. If these numbers are not times, pass time=False."
        )
    if (backward := times[1:] < times[:-1]).any():
        raise ValueError(f"{step(backward)}: the times are out of order. Sort the rows by time.")
    faults, attrs = _spacing(times, unit)
    if not faults.any():
        return order, attrs
    if allow_uneven:
        return order, {}
    raise Question(
        f"{step(faults)}: a gap or an uneven step ({faults.sum()} in all). Spectra need evenly "
        "spaced times. Fill the gap or keep an unbroken stretch; or, if each row counts as one "
        "step, as trading days do, pass allow_uneven=True."
        + " If these numbers are a series, pass time=False."
        * (times.dtype.kind != "M"),
        {"Count each row as one step": {"allow_uneven": True}},
    )
