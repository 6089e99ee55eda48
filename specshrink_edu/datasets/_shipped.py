"""Loaders for the data sets inside the package. ``data/CREDITS.md`` gives sources and terms."""

from importlib.resources import files

import numpy as np
import pandas as pd

_SCAN_SECONDS = 1.89
_NOT_REGIONS = ["WM", "Vent", "Brain"]


def _load(name: str, time: str | None = None) -> pd.DataFrame:
    with (files(__package__) / "data" / f"{name}.csv").open("rb") as stream:
        return pd.read_csv(stream, index_col=time).astype(float)


def us_employment(levels: bool = False) -> pd.DataFrame:
    """Monthly employment growth in 60 U.S. industries, 1990 to 2019.

    The industries do not overlap, and together they make up all nonfarm employment. The sampling
    rate is 12 per year, so ``fs=12`` gives frequencies in cycles per year.

    Parameters
    ----------
    levels : bool, default False
        If true, return thousands of jobs as published, not seasonally adjusted, from January 1990.
        Otherwise return growth in per cent, 100 (log x[t] − log x[t−1]), from February 1990, less
        each industry's mean for that calendar month.

    Returns
    -------
    DataFrame of shape (356, 60), or (357, 60) for levels
        Indexed by the first day of each month, to September 2019. ``attrs`` holds ``fs`` (12),
        ``time_unit`` ("year") and ``period`` (12).

    Notes
    -----
    Source: U.S. Bureau of Labor Statistics, Current Employment Statistics. Public domain.

    Examples
    --------
    >>> from specshrink_edu.datasets import us_employment
    >>> growth = us_employment()
    >>> growth.shape, growth.attrs["fs"], growth.attrs["time_unit"]
    ((356, 60), 12.0, 'year')
    """
    frame = _load("us_employment", "month")
    frame.index = pd.to_datetime(frame.index, format="%Y-%m")
    if not levels:
        growth = 100 * np.log(frame).diff().iloc[1:]
        frame = growth - growth.groupby(growth.index.month).transform("mean")
    frame.attrs = {"fs": 12.0, "time_unit": "year", "period": 12}
    return frame


def fmri_regions(*, nuisance: bool = False) -> pd.DataFrame:
    """Resting-state fMRI signals from 28 brain regions, 14 in each hemisphere.

    One scan was taken every 1.89 seconds, so ``fs=1 / 1.89`` gives frequencies in hertz.

    Parameters
    ----------
    nuisance : bool, default False
        If true, put first the three signals that are not regions: ``WM`` (white matter), ``Vent``
        (ventricles) and ``Brain`` (the whole brain).

    Returns
    -------
    DataFrame of shape (250, 28), or (250, 31) with the nuisance signals
        Indexed by seconds since the first scan. ``attrs`` holds ``fs`` (1 / 1.89) and
        ``time_unit`` ("second"). The first 14 regions are on the left, and the next 14 are their
        partners on the right. Names are the source's, in which ``APHG`` pairs with ``RAntPHG``.

    Notes
    -----
    Source: nitime, by the NIPY Developers, under the BSD 3-Clause licence.

    Examples
    --------
    >>> from specshrink_edu.datasets import fmri_regions
    >>> fmri_regions().shape
    (250, 28)
    >>> list(fmri_regions(nuisance=True).columns[:4])
    ['WM', 'Vent', 'Brain', 'LCau']
    """
    frame = _load("fmri_regions")
    frame.index = pd.Index(np.round(_SCAN_SECONDS * np.arange(len(frame)), 2), name="seconds")
    if not nuisance:
        frame = frame.drop(columns=_NOT_REGIONS)
    frame.attrs = {"fs": 1 / _SCAN_SECONDS, "time_unit": "second"}
    return frame


def us_macro() -> pd.DataFrame:
    """Twelve quarterly U.S. macroeconomic series, 1959 to 2009, trending and in mixed units.

    The sampling rate is 4 per year, so ``fs=4`` gives frequencies in cycles per year.

    Returns
    -------
    DataFrame of shape (203, 12)
        Indexed by the first day of each quarter, to the third of 2009. ``attrs`` holds ``fs`` (4),
        ``time_unit`` ("year") and ``period`` (4).

        - ``realgdp``, ``realcons``, ``realinv``, ``realgovt``, ``realdpi``: output, consumption,
          private investment, federal spending and disposable income, in billions of 2005 dollars.
        - ``cpi``: consumer prices (1982–84 = 100). ``m1``: money stock. ``pop``: population.
        - ``tbilrate``, ``unemp``, ``infl``, ``realint``: the three-month Treasury bill rate,
          unemployment, inflation and the real interest rate, in per cent. The last two are 0 in
          the first row, which has no earlier price to compare with.

    Notes
    -----
    Source: Federal Reserve Bank of St. Louis (FRED) and U.S. Bureau of Labor Statistics, compiled
    by Skipper Seabold for statsmodels. Public domain.

    Examples
    --------
    >>> from specshrink_edu.datasets import us_macro
    >>> macro = us_macro()
    >>> macro.shape, macro.attrs["fs"]
    ((203, 12), 4.0)
    """
    frame = _load("us_macro", "quarter")
    frame.index = pd.PeriodIndex(frame.index, freq="Q").to_timestamp()
    frame.attrs = {"fs": 4.0, "time_unit": "year", "period": 4}
    return frame
