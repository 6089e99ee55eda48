"""Turn an array or a table (pandas, polars, xarray) into numbers, oldest row first.

pandas is imported only for a table that has labels, and polars and xarray never are.
"""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .cautions import warn
from .checks import Floats, check_fs, is_real
from .times import UNKNOWN_UNIT, as_times, newest_first, same_rate, spacing, unit_in

# Intensities need fourth powers of the data, and these must fit in a float64.
_SMALLEST, _LARGEST = 1e-60, 1e60


@dataclass(eq=False)
class Table:
    """Finite float64 ``values`` of shape (T, p) in time order, and what their labels said."""

    values: Floats
    names: tuple[str, ...]
    index: Any = None  # a pandas Index, if the rows have labels
    attrs: dict[str, Any] = field(default_factory=dict)
    timed: bool = False  # whether the index holds times
    flipped: bool = False  # whether the rows came newest first
    fs: float | None = None  # the samples per unit of time, if the table tells
    unit: str = UNKNOWN_UNIT

    def rows(self, rows: slice) -> Table:
        """Return a stretch of the rows."""
        index = None if self.index is None else self.index[rows]
        return replace(self, values=self.values[rows], index=index)

    def rate(self, fs: Any) -> tuple[float, str | None]:
        """Return ``fs``, which may be "auto", as a number, and its unit of time if known."""
        if not (isinstance(fs, str) and fs == "auto"):
            fs = check_fs(fs)
        elif self.fs:
            fs = self.fs
        else:
            cause = "its times are uneven" if self.timed else "no index of times"
            raise ValueError(
                f'fs="auto" cannot tell the sampling rate: the table has no attrs["fs"] that fits, '
                f"and {cause}. Pass the number of samples per unit of time, such as fs=12 for "
                "monthly data in cycles per year."
            )
        known = self.fs and math.isclose(fs, self.fs) and self.unit != UNKNOWN_UNIT
        return fs, self.unit if known else None


def as_table(x: Any, what: str = "x", *, check_holes: bool = True) -> Table:
    """Check the data that messages will call ``what``, and put them in time order."""
    if isinstance(x, Table):
        return x
    frame = _labelled(x, what)
    values = _from_array(x, what) if frame is None else _from_frame(frame, what)
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or values.size == 0:
        raise ValueError(
            f"{what} has shape {values.shape}. It must be a table of shape (T, p), "
            "with one row per time and one column per series."
        )
    names = tuple(map(str, range(values.shape[1]) if frame is None else frame.columns.tolist()))
    table = Table(values, names, None if frame is None else frame.index)
    _check_finite(table, what)
    if frame is None:
        return table

    table.attrs, times = dict(frame.attrs), as_times(frame.index)
    if times is not None:
        table.index, table.timed, table.flipped = times, True, newest_first(times)
    if table.flipped:
        table.values, table.index = values[::-1].copy(), times[::-1]
    rows = table.index
    numbered = rows.dtype.kind in "iu" and rows.is_monotonic_increasing and rows.is_unique
    if table.timed or (numbered and len(rows) > 1):
        faults, fs, unit = spacing(rows)
        if faults.any() and check_holes:
            warn(f"holes in {what}", _holes_message(rows, faults, what))
        if table.timed and not faults.any():
            table.fs, table.unit = fs, unit
        elif table.timed and not same_rate(*_stated_rate(table), fs, unit):
            return table
    _take_stated_rate(table)
    return table


def as_frame(x: Any, what: str = "x") -> Any:
    """Return a pandas DataFrame of the series in time order, with any gaps left in."""
    import pandas as pd

    frame = _labelled(x, what)
    if frame is None:
        return pd.DataFrame(_from_array(x, what))
    return frame.iloc[::-1] if newest_first(as_times(frame.index)) else frame


def matched(market: Table, x: Table) -> Floats:
    """Return the market's rows in the order of those of ``x``."""
    dated = market.timed and x.timed
    in_step = same_rate(market.fs, market.unit, x.fs, x.unit)
    if dated and in_step and market.index.is_unique and x.index.isin(market.index).all():
        return market.values[market.index.get_indexer(x.index)]
    n_times = len(x.values)
    if len(market.values) != n_times:
        raise ValueError(
            f"market has length {len(market.values)} and x has {n_times} rows. Pass a market "
            f"observed at the same times, of shape ({n_times},) or ({n_times}, q)."
        )
    if market.index is not None and x.index is not None and not market.index.equals(x.index):
        theirs, ours = market.index.tolist(), x.index.tolist()
        if dated or set(theirs) == set(ours):
            row = int(np.argmax([str(a) != str(b) for a, b in zip(theirs, ours, strict=True)]))
            warn(
                "market",
                f"market is matched to x row by row, although their labels differ: its "
                f"{_label(theirs[row])} goes with {_label(ours[row])} of x. To match labels, pass "
                "market.reindex(x.index); if the rows belong together, or a lag is meant, "
                "market.to_numpy().",
            )
    if market.flipped and not x.timed:
        warn(
            "market",
            "market runs newest first and is matched row by row to x, which has no times. If x "
            "runs newest first too, every phase has the wrong sign. Put both oldest first.",
        )
    # Without dates on both sides, rows belong together as they were given.
    return market.values[::-1] if not dated and market.flipped != x.flipped else market.values


def _labelled(x: Any, what: str) -> Any:
    """Return a table with labels as a DataFrame whose columns are all series; else None."""
    if isinstance(x, str | bytes) or hasattr(x, "__fspath__"):
        raise TypeError(f"{what} is {x!r}, not data. To load a file, call read_series(path).")
    library = type(x).__module__.partition(".")[0]
    if library == "xarray" and hasattr(x, "coords"):
        x = _from_xarray(x, what)
    frame = x.to_frame() if hasattr(x, "to_frame") else x
    if library == "polars":
        frame = _from_polars(frame.lazy().collect())
    if not (hasattr(frame, "columns") and hasattr(frame, "iloc")):
        return None
    if frame.columns.dtype.kind == "M" and frame.index.dtype.kind != "M":
        warn(
            "turned", f"The columns of {what} are dates. If its series are in rows, pass {what}.T."
        )
    for name in frame.columns.tolist() if frame.columns.is_unique else ():
        if unit_in(name) and frame.shape[1] > 1 and _counts_time(frame[name]):
            warn(
                f"time column in {what}",
                f"Column {name!r} of {what} moves in even steps, so it is taken as the time and "
                f"not as a series. Move it to the index with .set_index({name!r}), or drop it.",
            )
            timed = as_times(frame.index) is not None
            frame = frame.drop(columns=name) if timed else frame.set_index(name)
    parts = [name for name in frame if unit_in(name) in ("year", "quarter", "month", "day")]
    if 1 < len(parts) < frame.shape[1] and frame.columns.is_unique:
        dated = frame.set_index(parts)
        if _counts_time(as_times(dated.index)):
            warn(
                f"time column in {what}",
                f"Columns {parts} of {what} make up dates, so they are taken as the time and not "
                f"as series. Move them to the index with .set_index({parts}), or drop them.",
            )
            frame = dated
    return frame


def _counts_time(column: Any) -> bool:
    """Whether a column moves one way in even steps, apart from a few holes."""
    import pandas as pd

    times = None if column is None else as_times(pd.Index(column))
    if times is None or len(times) < 4:
        return False
    times = times[::-1] if newest_first(times) else times
    return bool(times.is_monotonic_increasing and spacing(times).faults.mean() <= 0.2)


def _from_polars(table: Any) -> Any:
    """polars has no index, so its first column of dates becomes one."""
    import pandas as pd

    columns = (c.cast(float) if c.dtype.is_decimal() else c for c in table.iter_columns())
    frame = pd.DataFrame({column.name: column.to_numpy() for column in columns})
    for name, column in frame.items():
        if column.dtype.kind not in "biuf" and as_times(pd.Index(column)) is not None:
            return frame.set_index(name)
    return frame


def _from_xarray(array: Any, what: str) -> Any:
    """Time is the dimension so named, or the one that holds dates, or else the first."""
    if hasattr(array, "data_vars"):
        array = array.to_array()
        array = array.transpose(..., "variable")
    if array.ndim not in (1, 2):
        raise ValueError(
            f"{what} has dimensions {array.dims}. It must have time and at most one other: "
            "choose with .sel(...), or join the others with .stack(series=[...])."
        )
    time = max(array.dims, key=lambda d: (array[d].dtype.kind in "mM", unit_in(d) is not None))
    frame = array.transpose(time, ...).to_pandas()
    frame.attrs = dict(array.attrs)
    return frame if time in array.coords else frame.reset_index(drop=True)


def _stated_rate(table: Table) -> tuple[float | None, str | None]:
    fs = table.attrs.get("fs", 0)
    return fs if is_real(fs) and 0 < fs < math.inf else None, table.attrs.get("time_unit")


def _take_stated_rate(table: Table) -> None:
    """Use ``attrs["fs"]`` unless the times contradict it, as after ``resample`` or ``[::2]``."""
    fs, unit = _stated_rate(table)
    if not (fs and same_rate(fs, unit, table.fs, table.unit)):
        return
    if table.fs and not unit and math.isclose(fs, table.fs, rel_tol=1e-3):
        unit = table.unit
    table.fs, table.unit = float(fs), unit or UNKNOWN_UNIT


def _label(label: Any) -> str:
    return str(label).removesuffix(" 00:00:00")


def _holes_message(rows: Any, faults: Any, what: str) -> str:
    before, after = rows[faults.argmax() :][:2]
    step = f"from {_label(before)} to {_label(after)}"
    if not (rows.is_monotonic_increasing and rows.is_unique):
        before, after = rows[np.argmax(rows[1:] <= rows[:-1]) :][:2]
        return (
            f"The times of {what} repeat or are out of order, first from {_label(before)} to "
            f"{_label(after)}. The rows are used as they stand. Keep one row for each time, and "
            "put them in order with .sort_index(), once they are dates and not text."
        )
    return (
        f"The index of {what} has a hole or an uneven step {step} ({faults.sum()} in all). The "
        "rows are treated as evenly spaced, which shifts and blurs the spectrum. Fill the holes, "
        "or keep an unbroken stretch; if each row is one step, use .reset_index(drop=True)."
    )


def _check_finite(table: Table, what: str) -> None:
    values, index = table.values, table.index
    largest = max(values.max(), -values.min())
    if not math.isfinite(largest):
        bad = ~np.isfinite(values)
        column, row = np.argwhere(bad.T)[0]
        kind = "a missing (NaN or masked)" if np.isnan(values[row, column]) else "an infinite"
        label = f", labelled {index[row]}" if index is not None and index[row] != row else ""
        raise ValueError(
            f"{what} has {kind} value in column {table.names[column]!r}, row {row} (counting from "
            f"0{label}); {bad.sum()} in all are not finite. The Fourier transform needs every "
            "value: fill the gaps, drop the column, or keep a stretch of rows with none."
        )
    if largest and not _SMALLEST < largest < _LARGEST:
        raise ValueError(
            f"The largest magnitude in {what} is {largest:.3g}, whose fourth power is beyond "
            "floating point. Change the units so that the values are nearer 1."
        )


def _from_frame(frame: Any, what: str) -> Floats:
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind in "biuf":
            continue
        column = frame.iloc[:, position]
        if dtype.kind == "O" and all(isinstance(v, numbers.Real) for v in column.dropna()):
            continue
        if dtype.kind == "c":
            raise TypeError(_complex_message(f"Column {column.name!r} of {what}"))
        raise TypeError(
            f"Column {column.name!r} of {what} holds dates or text (dtype {dtype}), not numbers. "
            f"Move it to the index with .set_index({column.name!r}), or drop it."
        )
    return np.ascontiguousarray(frame.to_numpy(dtype=float, na_value=np.nan))


def _from_array(x: Any, what: str) -> Floats:
    try:
        values = np.asarray(x)
    except ValueError:
        raise ValueError(
            f"The rows of {what} differ in length. Give every time one value per series."
        ) from None
    if values.dtype.kind == "c":
        raise TypeError(_complex_message(what))
    if values.dtype.kind not in "biuf" and not (
        values.dtype.kind == "O" and all(v is None or is_real(v) for v in values.flat)
    ):
        raise TypeError(
            f"{what} holds dates, text or other objects (a {type(x).__name__} of dtype "
            f"{values.dtype}), not numbers. Pass a numeric array or a pandas DataFrame."
        )
    values = np.asarray(values, dtype=float, order="C")
    return np.where(np.ma.getmaskarray(x), np.nan, values) if np.ma.is_masked(x) else values


def _complex_message(what: str) -> str:
    return (
        f"{what} is complex, and the method is for real time series. Pass the series "
        "themselves, not their Fourier transform, or split them into real and imaginary parts."
    )
