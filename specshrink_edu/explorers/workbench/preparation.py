"""From the table as read to the series that the estimators see."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .settings import Settings


def transform(data: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The steps that learn nothing from the data: select, take logs or roots, difference."""
    x = data.iloc[slice(*settings.rows or (None,))].drop(columns=list(settings.leave_out))
    if settings.transform is not None:
        logs = settings.transform == "log"
        outside = (x <= 0 if logs else x < 0).any()
        if outside.any():
            name = outside.idxmax()
            raise ValueError(
                f"Column {name!r} falls to {x[name].min():g}, which has no "
                f"{'logarithm' if logs else 'square root'} ({outside.sum()} of {x.shape[1]} series "
                "are like that). In step 2, choose another transform or leave them out."
            )
        x = np.log(x) if logs else np.sqrt(x)
    if settings.difference and len(x) < 3:
        raise ValueError(f"There are only {len(x)} rows, too few to take differences of.")
    return x.diff().iloc[1:] if settings.difference else x


def adjust(x: pd.DataFrame, n: int, settings: Settings, period: int | None) -> pd.DataFrame:
    """Remove seasonal means and standardise, learning both from the first ``n`` rows alone."""
    size = x.iloc[:n].abs().max()
    if settings.deseason:
        if period is None:
            raise ValueError(
                "The file does not say how long a season is. In step 2, type the period: the "
                "number of rows after which the pattern repeats, such as 12 for monthly data."
            )
        if n < 2 * period:
            raise ValueError(
                f"Seasonal means with period {period} need at least {2 * period} rows to learn "
                f"from, and there are {n}. Shorten the period, or keep the seasonal means."
            )
        season = np.arange(len(x)) % period
        x = x - x.iloc[:n].groupby(season[:n]).mean().to_numpy()[season]
    if settings.standardise:
        spread = x.iloc[:n].std()
        if (flat := ~(spread > 1e-12 * size)).any():
            raise ValueError(
                f"Column {flat.idxmax()!r} does not vary in the first {n} rows, once prepared, so "
                "it cannot be standardised. Leave it out in step 2."
            )
        x = (x - x.iloc[:n].mean()) / spread
    return x
