"""From a table as it was read to series that have a spectrum."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..estimation.checks import Floats, check_count, check_number, refuse_repeated
from ..estimation.tables import as_table

Columns = bool | Hashable | Iterable[Hashable]

# A mean for each of 365 days is mostly noise, so a long season gets a few smooth waves instead.
_LONGEST_WITH_MEANS, _HARMONICS = 24, 4


def prepare(
    x: ArrayLike,
    *,
    log: Columns = False,
    sqrt: Columns = False,
    difference: Columns = False,
    deseason: Columns = False,
    period: float | None = None,
    harmonics: int | None = None,
    standardise: Columns = False,
) -> pd.DataFrame:
    """Take logarithms or roots, take differences, remove a season and standardise, in that order.

    Each step is True for every series, or the names of those that it applies to.

    Parameters
    ----------
    x : array-like or DataFrame of shape (T, p)
        Never changed.
    log, sqrt : bool or names
        The natural logarithm, for series that grow in proportion to their size, or the root.
    difference : bool or names
        Each value less the one before, which removes a trend. All series lose their first row.
    deseason : bool or names
        Remove the mean and a pattern that repeats every ``period`` rows.
    period : float, optional
        Rows in a season, such as 12 or 365.25. By default a year of months or quarters, or else
        ``x.attrs["period"]``.
    harmonics : int, optional
        The pattern is the least-squares fit of waves with 1, 2, … ``harmonics`` cycles in a
        season. Up to a period of 24 the default is all of them, which removes each month's (or
        hour's) own mean. For a longer season it is 4.
    standardise : bool or names
        Give mean 0 and standard deviation 1.

    Returns
    -------
    DataFrame
        With the index and ``attrs`` of ``x``. ``attrs["learnt"]`` records the seasons and scales,
        so that :func:`compare` can learn them afresh without the rows that it holds out.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.datasets.us_macro()[["realgdp", "realinv", "unemp"]]
    >>> y = ss.prepare(x, log=["realgdp", "realinv"], difference=True, standardise=True)
    >>> y.shape, y.attrs["fs"], float(y["unemp"].std().round(6))
    ((202, 3), 4.0, 1.0)
    """
    table = checked_frame(x)
    attrs = table.attrs
    logs, roots = _chosen(table, "log", log), _chosen(table, "sqrt", sqrt)
    differences = _chosen(table, "difference", difference)
    step: dict[str, Any] = {
        "deseason": _chosen(table, "deseason", deseason),
        "standardise": _chosen(table, "standardise", standardise),
    }
    if step["deseason"]:
        step |= season(own_period(table) if period is None else period, harmonics)
    elif period is not None or harmonics is not None:
        raise ValueError("period and harmonics describe a season. To remove it, add deseason=True.")
    if both := [name for name in logs if name in roots]:
        raise ValueError(f"Column {both[0]!r} is given both log and sqrt. Choose one.")

    _refuse_outside(table[logs], table[logs] <= 0, "logarithm")
    _refuse_outside(table[roots], table[roots] < 0, "square root")
    table.loc[:, logs], table.loc[:, roots] = np.log(table[logs]), np.sqrt(table[roots])
    if differences:
        if len(table) < 3:
            raise ValueError(f"There are only {len(table)} rows, too few to take differences of.")
        table.loc[:, differences] = table[differences].diff()
        table = table.iloc[1:]
    table = _adjusted(table, len(table), **step)

    earlier = [] if logs or roots or differences else attrs.get("learnt", [])
    table.attrs = attrs | {"learnt": [*earlier, step]}
    return table


def split(table: pd.DataFrame, n_fit: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the first ``n_fit`` rows and the rest, with seasons and scales from the first alone.

    Both steps are linear, so taking them again undoes all that the later rows had put in.
    """
    for step in table.attrs.get("learnt", []):
        table = _adjusted(table, n_fit, **step)
    return table.iloc[:n_fit], table.iloc[n_fit:]


def checked_frame(x: Any) -> pd.DataFrame:
    """Return a copy of any table as the estimators see it: finite floats, oldest row first."""
    checked = as_table(x)
    labels = {str(label): label for label in (x.columns if isinstance(x, pd.DataFrame) else ())}
    columns = [labels.get(name, name) for name in checked.names]
    refuse_repeated(columns)
    table = pd.DataFrame(checked.values, checked.index, columns, copy=True)
    table.attrs = checked.attrs
    return table


def _chosen(table: pd.DataFrame, step: str, columns: Any) -> list[Hashable]:
    """Return the labels of the columns that a step applies to."""
    if columns is None or isinstance(columns, bool | np.bool_):
        return list(table.columns) if columns else []
    several = isinstance(columns, Iterable) and not isinstance(columns, str)
    labels = {str(label): label for label in table.columns}
    names = dict.fromkeys(map(str, columns if several else [columns]))
    for name in names:
        if name not in labels:
            known = ", ".join(map(repr, list(labels)[:12])) + ", …" * (len(labels) > 12)
            raise ValueError(f"{step} names {name!r}, which is no column. Pass True, or {known}.")
    return [labels[name] for name in names]


def own_period(table: pd.DataFrame) -> float | None:
    """Return the rows in a season, if the table tells."""
    known = as_table(table, check_holes=False)
    yearly = known.unit == "year" and known.fs and known.fs >= 2
    return known.fs if yearly else table.attrs.get("period")


def season(period: Any, harmonics: Any) -> dict[str, Any]:
    """Return the checked period, and the number of harmonics that goes with it."""
    if period is None:
        raise ValueError(
            "The data do not say how long a season is. Give the period: the number of rows after "
            "which the pattern repeats, such as 12 for monthly data."
        )
    period = check_number("period", period)
    if period < 2:
        raise ValueError(f"period={period:g} must be at least 2: it is counted in rows.")
    most = int(period // 2)
    if harmonics is None:
        harmonics = most if period <= _LONGEST_WITH_MEANS else _HARMONICS
    return {"period": period, "harmonics": min(check_count("harmonics", harmonics), most)}


def _refuse_outside(table: pd.DataFrame, outside: pd.DataFrame, function: str) -> None:
    if names := list(table.columns[outside.any().to_numpy(bool)]):
        others = f" So do {len(names) - 1} more." * (len(names) > 1)
        raise ValueError(
            f"Column {names[0]!r} falls to {table[names[0]].min():g}, which has no {function}."
            f"{others} Take it of the other series only, or leave such series out."
        )


def _adjusted(
    table: pd.DataFrame,
    n: int,
    deseason: list[Hashable],
    standardise: list[Hashable],
    period: float = 0,
    harmonics: int = 0,
) -> pd.DataFrame:
    """Remove a season and standardise, learning both from the first ``n`` rows alone."""
    values = table.to_numpy(copy=True)
    size = np.abs(values[:n]).max(axis=0)
    if (these := table.columns.isin(deseason)).any():
        values[:, these] -= seasonal_fit(values[:, these], period, harmonics, n)
        values[:, these & (np.abs(values).max(axis=0) <= 1e-12 * size)] = 0  # only rounding is left
    if (these := table.columns.isin(standardise)).any():
        spread = values[:n].std(axis=0, ddof=1)
        if (flat := these & ~(spread > 1e-12 * size)).any():
            raise ValueError(
                f"Column {table.columns[flat.argmax()]!r} does not vary in the first {n} rows, "
                "once prepared, so it cannot be standardised. Leave it out."
            )
        values[:, these] = (values - values[:n].mean(axis=0))[:, these] / spread[these]
    adjusted = pd.DataFrame(values, *table.axes)
    adjusted.attrs = table.attrs
    return adjusted


def seasonal_fit(values: Floats, period: float, harmonics: int, n: int) -> Floats:
    """Fit a constant and waves to the first ``n`` rows, and return that pattern for all rows."""
    if n < 2 * period:
        raise ValueError(
            f"A season of {period:g} rows needs at least {np.ceil(2 * period):.0f} rows to learn "
            f"from, and there are {n}. Use more rows, or leave the season in."
        )
    angles = 2 * np.pi * np.outer(np.arange(len(values)) / period % 1, np.arange(harmonics + 1))
    waves = np.hstack([np.cos(angles), np.sin(angles)])  # least squares ignores those that are 0
    return waves @ np.linalg.lstsq(waves[:n], values[:n], rcond=1e-9)[0]
