"""Read NumPy's npy files, without unpickling."""

import io
from tokenize import TokenError

import numpy as np

from .clock import check_not_time
from .parts import Column, Request, Table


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


def array_table(content: bytes, request: Request) -> Table:
    """Return the columns of the array, of which the first may tell the time."""
    values = _load(content)
    if isinstance(request.time, str) or (request.time and values.shape[1] == 1):
        raise ValueError(
            f"time={request.time!r} does not fit this npy file. Its columns have no names: pass "
            "time=True if the first holds times and the others hold series."
        )
    first, last = request.rows or (1, len(values))
    rows, series = np.arange(1, len(values) + 1)[first - 1 : last], []
    if len(rows) < 2:
        raise ValueError(f"rows=({first}, {last}) leaves too few of the {len(values)} rows.")
    for k, own in enumerate(values[first - 1 : last].T, start=1):
        if k == 1 and request.time is None:
            check_not_time(own, "column 1")
        letters = np.broadcast_to(np.array(f"{k} (counting from 1)", object), rows.shape)
        series.append(Column(None, own, rows, letters, own, plain=True))
    return Table(request, series, clock=series.pop(0) if request.time else None)
