"""Signs that a panel is not ready for a spectral estimate. They warn, and change nothing."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..estimation.links import _level, _whiten
from .preparation import checked_frame, own_period, season, seasonal_fit

_FEWEST_ROWS = 16  # with fewer, noise passes for a trend
_MOST_SERIES = 1000  # with more, the search for a redundant one is slow


def advise(
    x: pd.DataFrame, period: float | None = None, differenced: bool = False, first_row: int = 0
) -> list[str]:
    """Return a sentence for each sign of a trend, a season, a spike, mixed units or redundancy.

    ``period`` is by default the table's own; one with dates is checked for a yearly season
    too. Rows are counted from ``first_row``.
    """
    x = checked_frame(x).rename(columns=str)
    n_times, n_series = x.shape
    notes = []
    if n_series > n_times:
        notes.append(
            f"Shape: {n_series} series at only {n_times} times. If each row of your file is a "
            "series, transpose it."
        )
    flat = x.max() - x.min() <= 1e-12 * x.abs().max()
    if flat.any():
        notes.append(f"No variation: {_listed(flat)}. Leave out what is constant.")
    if flat.all():
        return notes
    centred = x.loc[:, ~flat] - x.loc[:, ~flat].mean()
    if n_times >= _FEWEST_ROWS and (slow := _slow_share(centred) > 0.5).any():
        if differenced:
            remedy = "Differences did not remove it."
        else:
            remedy = "Try differences, unless it is a long season."
        notes.append(f"Trend or slow drift: {_listed(slow)}. {remedy}")
    spread = centred.std()
    if (ratio := spread.max() / spread.min()) > 10:
        notes.append(
            f"Mixed units? {shorten(spread.idxmax())} varies {round(ratio):,.9g} "
            f"times as much as {shorten(spread.idxmin())}. Try standardising."
        )
    for rows in _periods(x, period):
        if (seasonal := _seasonal_share(centred, rows) > 0.25).any():
            notes.append(
                f"Season of {rows:g} rows: {_listed(seasonal)}. Try removing one that long."
            )
    sizes = ((centred / spread) ** 2).mean(axis=1).to_numpy()  # 1 on average
    if sizes.max() > max(8 + 40 / n_series, 4 * np.quantile(sizes, 0.98, method="lower")):
        notes.append(f"Spike: row {sizes.argmax() + first_row} is far larger than the rest.")
    if centred.sum(axis=1).var() < 1e-4 * centred.var().sum():
        notes.append("The series sum to zero. Leave one out.")
    elif n_series < min(n_times - 1, _MOST_SERIES):
        values, vectors = np.linalg.eigh(np.atleast_2d(np.corrcoef(centred, rowvar=False)))
        if values[0] < 1e-10:
            name = shorten(centred.columns[np.abs(vectors[:, 0]).argmax()])
            notes.append(f"Redundant: {name} is a combination of other series. Leave it out.")
    return notes


def seasonal_peaks(x: pd.DataFrame) -> list[str]:
    """Return a caution if a season outlasts the whitening of ``links`` in two series or more."""
    x = checked_frame(x).rename(columns=str)
    removed = [step["period"] for step in x.attrs.get("learnt", []) if "period" in step]
    residuals = _level(_whiten((x - x.mean()).to_numpy(), list(x.columns))[0])
    for rows in [*removed, *_periods(x, None)]:
        lag = round(rows)
        echo = (residuals[lag:] * residuals[:-lag]).sum(axis=0) / (residuals**2).sum(axis=0)
        peaked = pd.Series(echo > max(0.2, 3 / np.sqrt(len(x))), x.columns)
        if peaked.sum() >= 2:
            return [
                f"Caution: a season of {rows:g} rows leaves narrow peaks in "
                f"{_listed(peaked)}, so more of the ordinary links may be false; lesson 07 shows "
                "how to flatten such peaks."
            ]
    return []


def _slow_share(centred: pd.DataFrame) -> pd.Series:
    """The share of each variance that is in waves which fit at most four times into the record."""
    slowest = min(4, len(centred) // _FEWEST_ROWS)
    ordinates = np.abs(np.fft.rfft(centred.to_numpy(), axis=0)[1 : slowest + 1]) ** 2
    return 2 * ordinates.sum(axis=0) / len(centred) / (centred**2).sum()


def _periods(x: pd.DataFrame, period: float | None) -> list[float]:
    """The lengths of the seasons that the table is long enough to show."""
    periods = [period or own_period(x) or 0]
    if isinstance(x.index, pd.DatetimeIndex):
        days = (x.index[-1] - x.index[0]) / pd.Timedelta(days=1)
        year = round(365.25 * (len(x) - 1) / days, 2) if days else 0
        periods += [year] * (year > max(25, 1.1 * periods[0]))
    return [rows for rows in periods if 2 <= rows <= len(x) / 2]


def _seasonal_share(centred: pd.DataFrame, period: float) -> pd.Series:
    """The share of each variance in the season, less twice what noise would put there."""
    harmonics = season(period, None)["harmonics"]
    pattern = seasonal_fit(centred.to_numpy(), period, harmonics, len(centred))
    return pattern.var(axis=0) / centred.var(ddof=0) - 4 * harmonics / len(centred)


def shorten(text: str, longest: int = 24) -> str:
    """Cut a name that would crowd a sentence."""
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _listed(flags: pd.Series) -> str:
    names = [shorten(name) for name in flags.index[flags]]
    if len(names) <= 2:
        return " and ".join(names)
    return f"{len(names)} series, such as {names[0]} and {names[1]}"
