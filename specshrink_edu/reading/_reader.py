"""`read_series`, which takes a file through each stage of the reader."""

from numbers import Integral, Real
from typing import Any, Literal

import pandas as pd

from ._arrays import read_array
from ._cells import sheet_rows, text_rows
from ._layout import check_no_blank_gap, find_columns
from ._numbers import find_decimal_mark, read_numbers
from ._sampling import sampling
from ._source import Source, decode, read_bytes
from ._table import Column
from ._time_column import has_dates, read_times, split_dates, split_numeric_time


def _check_options(**options: Any) -> None:
    rules = {
        "encoding": (lambda v: isinstance(v, str), 'a name such as "cp1252"'),
        "sheet": (lambda v: isinstance(v, str), "the name of a sheet"),
        "header": (
            lambda v: v is False or (isinstance(v, Integral) and int(v) >= 1),
            "a row number counted from 1, or False for no header",
        ),
        "time": (lambda v: isinstance(v, str | bool), "a column's name, True or False"),
        "decimal": (lambda v: v in (".", ","), '"." or ","'),
        "dayfirst": (lambda v: isinstance(v, bool), "True or False"),
        "max_mb": (lambda v: isinstance(v, Real) and float(v) > 0, "a positive number"),
    }
    for name, value in options.items():
        is_valid, expected = rules[name]
        if (value is not None or name == "max_mb") and not is_valid(value):
            raise ValueError(f"{name}={value!r} is not understood. Pass {expected}.")


def _names(columns: list[Column]) -> list[str]:
    """The file's own names, and x1, x2 and so on for series that have none."""
    taken = {column.name for column in columns}
    names = []
    for k, column in enumerate(columns, start=1):
        made_up = f"x{k}"
        while made_up in taken:
            made_up += "_"
        names.append(column.name or made_up)
    return names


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
    max_mb : float, default 25
        The largest file to read, in millions of bytes, both as stored and unpacked.

    Returns
    -------
    DataFrame of shape (n_times, n_series)
        Finite float64 values, oldest row first, indexed by the time column if there is one.
        Series without names are called x1, x2 and so on. Evenly spaced times set
        ``attrs["fs"]`` (samples per unit), ``attrs["time_unit"]`` and, if the calendar has a
        season, ``attrs["period"]`` (samples per season).

    Raises
    ------
    ValueError
        If the file is ambiguous or too large, or has gaps, stray text or uneven times. The
        message gives the row and column as the file numbers them.
    TypeError
        If `source` is neither a path nor a binary file.

    Examples
    --------
    >>> import io
    >>> from specshrink_edu.datasets import read_series
    >>> text = "Sales\nmonth;north;south\nMar 2024;1,5;7\nFeb 2024;2,5;8\nJan 2024;0,5;9\n"
    >>> sales = read_series(io.BytesIO(text.encode("utf-16")))
    >>> sales["north"].tolist()
    [0.5, 2.5, 1.5]
    >>> sales.attrs
    {'fs': 12.0, 'time_unit': 'year', 'period': 12, 'notes': []}
    """
    _check_options(encoding=encoding, sheet=sheet, header=header, time=time, max_mb=max_mb)
    _check_options(decimal=decimal, dayfirst=dayfirst)
    frame = _read(
        read_bytes(source, max_mb),
        encoding,
        sheet,
        header,
        time,
        decimal,
        dayfirst,
        allow_uneven,
        max_mb,
    )
    frame.attrs["notes"] = []
    return frame


def _read(
    content: bytes,
    encoding: str | None,
    sheet: str | None,
    header: int | None,
    time: str | bool | None,
    decimal: str | None,
    dayfirst: bool | None,
    allow_uneven: bool,
    max_mb: float,
) -> pd.DataFrame:
    if content.startswith(b"\x93NUMPY"):
        return read_array(content, time, allow_uneven=allow_uneven)
    if is_workbook := content.startswith(b"PK\x03\x04"):
        rows, separator = sheet_rows(content, sheet, max_mb), ""
    else:
        rows, separator = text_rows(decode(content, encoding), decimal)

    clock, series = split_dates(find_columns(rows, header, lettered=is_workbook), time)
    numeric = [clock, *series] if clock and not has_dates(clock) else series
    mark = decimal or find_decimal_mark(numeric, comma_separated=separator == ",")
    if clock is None and time is None:
        clock, series = split_numeric_time(series, mark)
    if not series:
        raise ValueError(
            f"The file has times in {clock} but no series beside them. Add a column for each "
            "series, or pass time=False if that column is one."
        )
    if clock is None:
        if not allow_uneven:
            check_no_blank_gap(rows, series)
        return pd.DataFrame(read_numbers(series, mark), columns=_names(series))

    times, unit = read_times(clock, mark, dayfirst)
    values = read_numbers(series, mark)
    order, attrs = sampling(times, unit, clock, allow_uneven=allow_uneven)
    if clock.name == "" and times.dtype.kind == "i" and times.min() in (0, 1):
        return pd.DataFrame(values, columns=_names(series))  # Row names of R or pandas.
    index = times[order].rename(clock.name or None)
    frame = pd.DataFrame(values[order], index=index, columns=_names(series))
    frame.attrs = attrs
    return frame
