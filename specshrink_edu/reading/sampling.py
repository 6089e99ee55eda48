"""Decide whether times are evenly spaced, and at what rate."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .parts import Array, Choice, Column, Table, ask, quote

_DAY = 86400


class _Spacing(NamedTuple):
    """One way to count time: the steps that break it, the ``attrs`` if none does, and one step."""

    faults: Array
    attrs: dict[str, Any]
    step: Any
    jitter: float = 0  # how far the times stray from an even clock, in steps


def _rate(fs: float, unit: str, period: float = 0) -> dict[str, Any]:
    attrs: dict[str, Any] = {"fs": float(f"{fs:.12g}"), "time_unit": unit}
    if period > 1 and abs(period - round(period)) < 1e-6:
        attrs["period"] = round(period)
    return attrs


def _usual(steps: Array) -> float:
    """The lower median of the forward steps."""
    forward = np.sort(steps[steps > 0])
    return float(forward[(forward.size - 1) // 2]) if forward.size else 1.0


def _rounded_steps(times: Array) -> tuple[Array, float]:
    """Find the steps that differ by more than the rounding of the times, and that rounding."""
    steps = np.diff(times)
    usual = _usual(steps)
    last_digit = next(
        (10.0**-k for k in range(10) if np.allclose(times, times.round(k), rtol=1e-15, atol=0)), 0
    )
    slack = min(max(1.001 * last_digit, 1e-3 * usual), 0.4 * usual)
    return np.abs(steps - usual) > slack, slack


def _fixed_step(times: Array, *, may_jitter: bool) -> tuple[Array, float, float]:
    """Return the uneven steps, the rate, and how far a jittery clock strays, in steps."""
    steps, length = np.diff(times), times[-1] - times[0]
    usual = _usual(steps)
    faults, slack = _rounded_steps(times)
    drift = np.abs(times - np.linspace(times[0], times[-1], times.size))
    wanders = drift.max() > max(slack, 0.1 * usual) and not faults.any()
    unsteady = wanders or faults.mean() > 0.2 or (abs(steps - usual)[faults] < usual / 4).any()
    jittery = may_jitter and times.size >= 8 and unsteady
    if jittery:
        # Stamps that each keep to their own tick of an even clock may be far from their neighbours.
        on_ticks = (
            drift.max() < 0.4 * length / steps.size and np.sort(steps)[-2] > 0.8 * steps.max()
        )
        faults, slack = (np.abs(steps - usual) > usual / 2) & (not on_ticks), 2 * steps.std()
    if faults.any():
        return faults, 1 / steps[~faults].mean() if not faults.all() else 1 / usual, 0
    # Rounding and jitter do not add up; a change of rate does.
    if drift.max() > max(usual, length / 200) if jittery else wanders:
        faults[min(int(drift.argmax()), faults.size - 1)] = True
    rate = steps.size / length
    rounded = np.ptp(steps) > 1e-9 * usual
    if rounded and round(rate) and abs(steps.size / round(rate) - length) <= slack:
        rate = round(rate)
    return faults, rate, jittery * drift.max() * rate


def _by_clock(times: pd.DatetimeIndex) -> _Spacing:
    seconds = ((times - times[0]) / pd.Timedelta(seconds=1)).to_numpy()
    faults, rate, jitter = _fixed_step(seconds, may_jitter=bool((seconds % _DAY).any()))
    step = round(1 / rate, 6)
    doubt = 2 * jitter * step or 1.001 * (not (seconds % 1).any())  # of the length, in seconds
    if abs(step - round(step)) * len(faults) <= doubt and step > (1.5 if jitter else 30):
        step, rate = round(step), 1 / round(step)
    attrs = _rate(rate, "second")
    if step == 7 * _DAY:
        attrs = _rate(1, "week")
    elif step >= _DAY:
        attrs = _rate(_DAY * rate, "day", 7 * (step == _DAY))
    elif step >= 60:
        attrs = _rate(3600 * rate, "hour", _DAY * rate)
    return _Spacing(faults, attrs, pd.Timedelta(round(1e6 * step), "us"), jitter)


def _by_calendar(times: pd.DatetimeIndex) -> list[_Spacing]:
    """Months and business days, whose length on the clock varies."""
    dates = times.to_numpy().astype("datetime64[D]")
    days = np.diff(dates).astype(int)
    if _usual(days) > 28 or (_usual(days) == 28 and np.ptp(days) > 0):
        months = np.diff(dates.astype("datetime64[M]")).astype(int)
        step = round(_usual(months))
        # The first or last business day of a month moves by a few days.
        faults = (months != step) | (np.abs(days - 30.44 * step) > 6)
        offset = (
            pd.offsets.MonthEnd(step) if times.is_month_end.all() else pd.DateOffset(months=step)
        )
        return [_Spacing(faults, _rate(12 / step, "year", 12 / step), offset)]
    if np.is_busday(dates).all() and days.max() > 1 and _usual(days) == 1:
        faults = np.busday_count(dates[:-1], dates[1:]) != 1
        return [_Spacing(faults, _rate(1, "business day", 5), pd.offsets.BDay())]
    return []


def _spacing(times: pd.Index, unit: str) -> _Spacing:
    """The way of counting that fits these times best."""
    if isinstance(times, pd.DatetimeIndex):
        return min([*_by_calendar(times), _by_clock(times)], key=lambda way: way.faults.sum())
    counted = times.dtype.kind == "i" and _usual(np.diff(times)) < 4
    faults, rate, jitter = _fixed_step(times.to_numpy(float), may_jitter=bool(unit) and not counted)
    step = round(1 / rate) if counted else 1 / rate
    if unit == "millisecond":
        rate, unit = 1000 * rate, "second"
    return _Spacing(
        faults, _rate(rate, unit, rate * (unit == "year")) if unit else {}, step, jitter
    )


def even_rate(times: pd.Index, unit: str) -> dict[str, Any]:
    """The ``attrs`` of rising times, if they are evenly spaced."""
    way = _spacing(times, unit)
    return {} if way.faults.any() or way.jitter else way.attrs


def count_faults(times: pd.Index) -> int:
    """How many steps between the times are uneven, once they are in order."""
    once = times.unique().sort_values()
    return len(times) - len(once) + (len(once) > 1 and int(_spacing(once, "second").faults.sum()))


def is_ordered(values: Array) -> bool:
    """Whether numbers mostly rise, or mostly fall."""
    steps = np.diff(values)
    return bool(max((steps > 0).sum(), (steps < 0).sum()) > 0.8 * steps.size)


def looks_like_time(values: Array) -> bool:
    """Whether numbers rise or fall in nearly constant steps, as measurements hardly ever do."""
    if values.size < 8 or not np.isfinite(values).all() or not is_ordered(values):
        return False
    drift = np.abs(values - np.linspace(values[0], values[-1], values.size))
    jittery = values.size >= 30 and drift.max() < 0.25 * np.ptp(values) / values.size
    return jittery or any(_rounded_steps(way)[0].mean() <= 0.1 for way in (values, values[::-1]))


def _step(column: Column, faults: Array, problem: str) -> str:
    before, after = sorted(faults.argmax() + np.arange(2), key=column.rows.__getitem__)
    earlier = f"{quote(str(column.cells[before]))} in row {column.rows[before]}"
    return f"{column.holds(after)}, after {earlier}: {problem} ({faults.sum()} in all)."


def _untimed(table: Table, clock: Column) -> list[Choice]:
    """The answer that does without the stamps, and without the columns that only count along."""
    keywords: dict[str, Any] = {"time": False}
    if all(column.name for column in table.series):
        moving = [column for column in table.series if len(set(column.cells)) > 1]
        keywords["columns"] = [column.title for column in moving or table.series]
    when = "if the rows are evenly spaced whatever their stamps say, and give the estimators fs"
    return [] if clock.moved else [("Do without times", keywords, when)]


def _put_in_order(table: Table, clock: Column) -> None:
    """Put the oldest row first, and keep each time once."""
    if table.times.has_duplicates:
        cells = dict(enumerate([table.times, *(column.cells for column in table.series)]))
        copies = pd.DataFrame(cells).duplicated().to_numpy()
        if table.times[~copies].is_unique and copies.mean() < 0.1:
            table.drop_rows(copies, "the same time and values as an earlier row")
    times, clock = table.times, table.clock or clock
    backward, repeated = times[1:] < times[:-1], times[1:] == times[:-1]
    if newest_first := backward.sum() > (~backward & ~repeated).sum():
        backward = ~backward & ~repeated
    if repeated.any() or (backward.any() and count_faults(times)):
        problem = "the same time twice" if repeated.any() else "the times are out of order"
        problem = _step(clock, repeated if repeated.any() else backward, problem)
        raise ask(problem, *_untimed(table, clock), *clock.around(repeated | backward))
    jumps = np.flatnonzero(backward)
    # So do the months of a fiscal year, and a day's last hour if it is written 00:00.
    regular = len(set(np.diff(jumps))) == 1 and 4 * len(jumps) < len(times)
    mixed = jumps.size and len({str(cell)[:4].isdecimal() for cell in clock.cells}) > 1
    if (regular or (mixed and times.dtype.kind == "M")) and not (table.request.time or clock.moved):
        how = "at regular intervals"
        if not regular:
            how = "and are spelt in two ways, as when a spreadsheet swaps some days and months"
        problem = _step(clock, backward, f"the times jump back {how}")
        order = ("Put in order", {"time": clock.name or True}, "if the times are right")
        raise ask(problem, *_untimed(table, clock), order)
    if newest_first or backward.any():
        table.take(times.argsort())
        table.request.notes.append("The rows were put in order of time, oldest first.")


def _bridge(times: pd.Index, way: _Spacing, unit: str) -> pd.Index | None:
    """The times and those that are missing between them, if that makes them even and few are."""
    added = []
    for k in np.flatnonzero(way.faults):
        count, margin = 1, (times[k] + way.step - times[k]) * 0.3
        while times[k] + count * way.step + margin < times[k + 1]:
            added.append(times[k] + count * way.step)
            count += 1
            if len(added) > len(times):
                return None
    whole = times.append(pd.Index(added)).sort_values() if added else times
    return None if _spacing(whole, unit).faults.any() else whole


def _settle_uneven(table: Table, clock: Column, way: _Spacing) -> None:
    times, request = table.times, table.request
    if request.allow_uneven or request.gaps == "drop":
        request.notes.append(
            f"{way.faults.sum()} of {way.faults.size} steps in time are uneven. Each row counts as "
            "one step, which blurs cycles, and no sampling rate is given."
        )
        return
    whole = _bridge(times, way, table.unit)
    if whole is not None and request.gaps == "interpolate":
        table.take(times.get_indexer(whole))
        table.times, table.attrs = whole, _spacing(whole, table.unit).attrs
        return
    when = "if each row counts as one step, as trading days do"
    choices: list[Choice] = [("One step for each row", {"allow_uneven": True}, when)]
    if whole is not None:
        when = f"to fill in the missing times ({len(whole) - len(times)} of {len(whole)})"
        choices.append(("Interpolate", {"gaps": "interpolate"}, when))
    choices += clock.around(way.faults)
    if times.dtype.kind != "M" and not clock.moved:
        choices.append(("Not times", {"time": False}, "if these numbers are a series"))
    problem = _step(clock, way.faults, "a gap or an uneven step")
    raise ask(f"{problem} Spectra need evenly spaced times.", *choices)


def check_steps(table: Table, clock: Column) -> None:
    """Put the rows in order, see that they are evenly spaced, and find the sampling rate."""
    times = table.times
    if clock.name == "" and times.dtype.kind == "i" and times.min() in (0, 1) and times.is_unique:
        # Row names of R or pandas. They can show a missing row, but say nothing about order.
        table.times = times.sort_values()
        if (way := _spacing(table.times, "")).faults.any():
            _settle_uneven(table, clock, way)
        table.request.left_out("column", [clock], "row numbers")
        table.times = None
        return
    _put_in_order(table, clock)
    way = _spacing(table.times, table.unit)
    if way.faults.any():
        _settle_uneven(table, table.clock or clock, way)
        return
    table.attrs = way.attrs
    if way.jitter:
        table.request.notes.append(
            f"The times stray from an even clock by up to {way.jitter:.2g} of a step. The rows "
            "count as evenly spaced, at the mean rate."
        )
