"""`read_series`, which takes a file through each stage of the reader."""

import gc
from collections.abc import Iterator, Sequence
from itertools import compress
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np
import pandas as pd

from .arrays import array_table
from .cells import text_rows
from .clock import sort_columns
from .gaps import check_cells, fill, mind_blank_rows
from .names import find_columns
from .parts import Array, Request, Row, Table, listed
from .sampling import check_steps, looks_like_time
from .shape import turn
from .sheets import check_saved, sheet_rows
from .source import Source, check_code_page, decode, read_bytes
from .tidy import tidy


def _are(items: Any, kind: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, kind) for item in items)


_RULES = {
    "encoding": (lambda v: isinstance(v, str), 'a name such as "cp1252"'),
    "sheet": (lambda v: isinstance(v, str), "the name of a sheet"),
    "header": (
        lambda v: v is False or (isinstance(v, Integral) and int(v) >= 1),
        "a row number counted from 1, or False for no header",
    ),
    "time": (lambda v: isinstance(v, str | bool), "a column's name, True or False"),
    "decimal": (lambda v: v in (".", ","), '"." or ","'),
    "dayfirst": (lambda v: isinstance(v, bool), "True or False"),
    "columns": (lambda v: _are(v, str) and v, "a list of names"),
    "rows": (
        lambda v: _are(v, Integral) and len(v) == 2 and 0 < v[0] <= v[1],
        "the first and last row, counted from 1, as in rows=(5, 52)",
    ),
    "missing": (lambda v: _are(v, Real | str), "a list such as [-99.99]"),
    "gaps": (lambda v: v in ("trim", "drop", "interpolate"), '"trim", "drop" or "interpolate"'),
    "max_mb": (lambda v: isinstance(v, Real) and float(v) > 0, "a positive number"),
}


def _request(**options: Any) -> Request:
    for name, (is_valid, expected) in _RULES.items():
        given = options[name]
        if name in ("columns", "rows", "missing") and given is not None:
            options[name] = list(given) if pd.api.types.is_list_like(given) else [given]
        if (given is not None or name == "max_mb") and not is_valid(options[name]):
            raise ValueError(f"{name}={given!r} is not understood. Pass {expected}.")
    options["columns"] = options["columns"] or []
    return Request(**options)


def _table(content: bytes, request: Request) -> tuple[Table, list[Row], str]:
    """Return the table, the file's rows, and its text if the code page had to be guessed."""
    if content.startswith(b"\x93NUMPY"):
        return array_table(content, request), [], ""
    if content.startswith(b"PK\x03\x04"):
        rows, separator, doubtful = sheet_rows(content, request), "", ""
        columns = find_columns(rows, request, lettered=True)
        check_saved(columns, request)
    else:
        text, guessed = decode(content, request.encoding)
        (rows, separator), doubtful = text_rows(text, request.decimal), text * guessed
        columns = find_columns(rows, request, lettered=False)
    table = sort_columns(turn(columns, request), request, comma_separated=separator == ",")
    return table, rows, doubtful


def _doubts(values: Array, names: list[str], *, timed: bool) -> Iterator[str]:
    """Notes on what was kept, though it does not look like data."""
    if still := list(compress(names, (values == values[0]).all(axis=0))):
        yield f"No value changes in {listed(still)}, which columns= can leave out."
    if even := list(compress(names, (looks_like_time(pd.unique(x)) for x in values[:200].T))):
        yield f"Values move like a clock in {listed(even)}, which columns= can leave out."
    if (
        not timed
        and len(values) > 9
        and all(abs(values[0] - values[1]) > 5 * np.ptp(values[1:], 0))
    ):
        yield "The first row lies far from all others. If it holds codes, rows= can leave it out."


def _read(content: bytes, request: Request) -> pd.DataFrame:
    table, rows, doubtful = _table(content, request)
    tidy(table)
    if len(table.series[0].rows) < 2:
        raise ValueError("The file has 1 row of data, and a series needs at least 2.")
    if doubtful:
        names = [column.name for column in [*table.series, table.clock] if column and column.name]
        check_code_page(names or ["x"], doubtful, request)
    check_cells(table)
    if table.clock:
        check_steps(table, table.clock)
    else:
        mind_blank_rows(table, rows)
    values, kept = fill(table)
    frame = pd.DataFrame(values, columns=[column.title for column in table.series])
    if table.clock and table.times is not None:
        frame.index = table.times[kept].rename(table.clock.name or None)
    request.notes += _doubts(values, list(frame), timed=table.times is not None)
    frame.attrs = table.attrs | {"notes": request.notes}
    return frame


def read_series(
    source: Source,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
    time: str | bool | None = None,
    decimal: Literal[".", ","] | None = None,
    dayfirst: bool | None = None,
    allow_uneven: bool = False,
    columns: Sequence[str] | None = None,
    rows: tuple[int, int] | None = None,
    missing: Sequence[float | str] | None = None,
    gaps: Literal["trim", "drop", "interpolate"] | None = None,
    max_mb: float = 25,
) -> pd.DataFrame:
    r"""Read a table with a row for each time and a column for each series.

    Start with no keywords. Whatever the file itself does not settle raises an error that names
    the keyword to pass.

    Parameters
    ----------
    source : str, path or binary file
        Delimited text (CSV, TSV, whitespace), an xlsx workbook or an npy array, gzipped or not.
        The content decides which, not the name. An open file is read from its start and left
        open. URLs are refused.
    encoding : str, optional
        The code page of a text file that is not Unicode, such as ``"cp1252"``.
    sheet : str, optional
        The name of the workbook's sheet to read.
    header : int or bool, optional
        The row that holds the column names, counted from 1 as in an editor; True for the row
        that opens the table; False if there are no names.
    time : str or bool, optional
        The name of the time column; True for the first column; False if all are series.
    decimal : {".", ","}, optional
        The decimal mark.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February (True) or the second of January (False).
    allow_uneven : bool, default False
        Accept missing rows and uneven steps, as in trading days. Nothing is filled in, and no
        sampling rate is given for such a file.
    columns : list of str, optional
        The series to keep, by the names that they have in the result.
    rows : (int, int), optional
        The first and last row of data, counted from 1 as in an editor. The names are still
        looked for above.
    missing : list of float or str, optional
        What stands for a gap, such as ``[-99.99, "M"]``. ``[]`` says that all numbers are data.
    gaps : {"trim", "drop", "interpolate"}, optional
        Each cuts the ends until every series has begun and none has ended. For gaps between,
        ``"drop"`` closes up their rows and ``"interpolate"`` bridges them with straight lines.
    max_mb : float, default 25
        The largest file to read, in millions of bytes, both as stored and unpacked.

    Returns
    -------
    DataFrame of shape (n_times, n_series)
        Finite float64 values, oldest row first, indexed by the time column if there is one.
        Series without names are called x1, x2 and so on. Evenly spaced times set
        ``attrs["fs"]`` (samples per unit), ``attrs["time_unit"]`` and, if the calendar has a
        season, ``attrs["period"]`` (samples per season). ``attrs["notes"]`` lists, in sentences,
        all that was left out, filled in or guessed.

    Raises
    ------
    specshrink_edu.reading.Question
        If the file leaves a choice. It is a ValueError whose ``answers`` hold the keywords.
    ValueError
        If the file cannot be read. The message gives the row and column as the file numbers them.
    TypeError
        If `source` is neither a path nor a binary file.

    Examples
    --------
    >>> import io
    >>> from specshrink_edu import read_series
    >>> text = "Sales\nmonth;north;south\nMar 2024;1,5;7\nFeb 2024;2,5;8\nJan 2024;0,5;9\n"
    >>> sales = read_series(io.BytesIO(text.encode("utf-16")))
    >>> sales["north"].tolist()
    [0.5, 2.5, 1.5]
    >>> sales.attrs["fs"], sales.attrs["time_unit"], sales.attrs["period"]
    (12.0, 'year', 12)
    >>> print(*sales.attrs["notes"], sep="\n")
    Left out row 1 ('Sales'): titles, comments, units or codes above the data.
    The rows were put in order of time, oldest first.
    """
    request = _request(**{name: value for name, value in locals().items() if name != "source"})
    collecting = gc.isenabled()
    gc.disable()  # The collector would walk every row again and again, and find nothing.
    try:
        return _read(read_bytes(source, max_mb), request)
    finally:
        if collecting:
            gc.enable()
