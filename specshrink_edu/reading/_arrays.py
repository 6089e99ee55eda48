"""Read NumPy's npy files, without unpickling."""

import io
from tokenize import TokenError

import numpy as np
import pandas as pd

from ._sampling import sampling
from ._table import Column
from ._time_column import check_not_time


def _load(content: bytes) -> np.ndarray:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, OverflowError, SyntaxError, TokenError):
        raise ValueError(
            "The npy file is damaged, or holds Python objects, which are never unpickled. "
            "Save plain numbers, as in np.save(path, np.asarray(x, dtype=float))."
        ) from None
    if (
        array.dtype.kind not in "iuf"
        or array.ndim not in (1, 2)
        or len(array) < 2
        or not array.size
    ):
        raise ValueError(
            f"The npy file holds an array of shape {array.shape} and type {array.dtype}. Save "
            "real numbers with a row for each time, at least 2, and a column for each series."
        )
    return array.astype(float).reshape(len(array), -1)


def read_array(content: bytes, time: str | bool | None, *, allow_uneven: bool) -> pd.DataFrame:
    """Return the array as series named x1, x2 and so on."""
    values = _load(content)
    rows, columns = np.nonzero(~np.isfinite(values))
    if rows.size:
        raise ValueError(
            f"Row {rows[0] + 1}, column {columns[0] + 1} (counting from 1) holds "
            f"{values[rows[0], columns[0]]}: a gap. Spectra need a value at every time, so fill "
            "it in, or keep a stretch without gaps."
        )
    if isinstance(time, str) or (time and values.shape[1] == 1):
        raise ValueError(
            f"time={time!r} does not fit this npy file. Its columns have no names: pass "
            "time=True if the first holds times and the others hold series."
        )
    if time is None:
        check_not_time(values[:, 0], Column("1", None, [], []))
    frame = pd.DataFrame(values[:, 1:] if time else values)
    frame.columns = [f"x{k + 1}" for k in range(frame.shape[1])]
    if time:
        column = Column("1", None, [str(t) for t in values[:, 0]], range(1, len(values) + 1))
        frame.index = pd.Index(values[:, 0])
        order, attrs = sampling(frame.index, "unit of time", column, allow_uneven=allow_uneven)
        frame = frame.iloc[order].copy()
        frame.attrs = attrs
    return frame
