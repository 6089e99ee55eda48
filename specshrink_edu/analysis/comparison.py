"""Which estimator suits a table? Fit each to the early rows, and score it on the later ones."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from math import tau
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..estimation.cautions import about_leakage
from ..estimation.checks import Floats, band_indices, check_choice, check_number, check_span
from ..estimation.estimate import SpectralEstimate
from ..estimation.estimators import Band, averaged_periodogram, ddmse, ddsse
from ..estimation.panel import Panel
from ..estimation.scores import whittle_terms
from ..estimation.span import SpanSelection, select_span
from ..estimation.stacking import stacked
from ..estimation.tables import as_table
from .preparation import checked_frame, split

if TYPE_CHECKING:
    from matplotlib.figure import Figure

R = TypeVar("R")
Estimator = Callable[..., SpectralEstimate]

ESTIMATORS: dict[str, partial[SpectralEstimate]] = {
    "averaged": partial(averaged_periodogram),
    "DDSSE": partial(ddsse),
    "DDMSE": partial(ddmse, market="mean"),
    "DDMSE, likelihood": partial(ddmse, market="mean", rule="likelihood"),
    "DDMSE, 3 PCs": partial(ddmse, market="pc", n_factors=3, residual="smoothed"),
    "stacked": partial(stacked),
}

_FEWEST_TO_FIT, _FEWEST_HELD_OUT = 8, 4
# The likelihood rule factorises a span × span matrix at each frequency. This many frequencies
# times span³ take about a minute, and a suggested span stays well short of that.
_MOST_WORK, _LONGEST_SUGGESTED = 3e10, 151


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of :func:`compare`.

    Attributes
    ----------
    terms : dict of arrays
        For each estimator that could be scored, its loss at each held-out frequency.
    notes : dict of str
        For every estimator, why it has no loss, or what it warned of, or "".
    span : int
        That of every estimator, unless "stacked" was left to choose its own.
    n_fit, n_held_out : int
        The rows that were fitted, and scored.
    """

    terms: dict[str, Floats]
    notes: dict[str, str]
    span: int
    n_fit: int
    n_held_out: int

    @property
    def losses(self) -> dict[str, float]:
        """The Whittle loss of each estimator that has one. Lower is better."""
        return {name: float(terms.mean()) for name, terms in self.terms.items()}

    @property
    def best(self) -> str:
        """The estimator with the least loss. A tie goes to the first."""
        if not (losses := self.losses):
            reasons = " ".join(dict.fromkeys(self.notes.values()))
            raise ValueError(f"No estimator has a held-out loss, so none is best. {reasons}")
        return next(name for name in losses if losses[name] <= min(losses.values()) + 1e-9)

    def to_frame(self) -> pd.DataFrame:
        """Return each estimator's ``loss``, how far it is ``behind`` the best, and its ``note``.

        ``standard_error`` is that of ``behind``. All estimators meet the same held-out ordinates,
        so it is found from their differences, frequency by frequency.
        """
        rows = {}
        for name, note in self.notes.items():
            numbers = [np.nan] * 3
            if name in self.terms:
                gaps = self.terms[name] - self.terms[self.best]
                error = gaps.std(ddof=1) / np.sqrt(len(gaps)) if len(gaps) > 1 else np.nan
                numbers = [self.losses[name], max(gaps.mean(), 0.0), error]
            rows[name] = [*numbers, note]
        columns = ["loss", "behind", "standard_error", "note"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("estimator")

    def verdict(self) -> str:
        """Say which estimator is best, and which others are within two standard errors of it."""
        if not self.terms:
            return "No estimator could be scored."
        others = self.to_frame().loc[list(self.terms)].drop(self.best)
        close = others.index[~(others["behind"] > 2 * others["standard_error"] + 1e-9)]
        if others.empty:
            return f"Only {self.best} could be scored."
        start = f"The least held-out loss is that of {self.best}"
        if close.empty:
            return f"{start}, by more than two standard errors."
        return f"{start}. Too close to tell from it: {'; '.join(close)}."

    def plot(self) -> Figure:
        """Return a figure of each estimator's distance behind the best, with error bars."""
        from ..plots.comparison import comparison  # here, so that a script needs no matplotlib

        return comparison(self.to_frame(), self.verdict())

    def __repr__(self) -> str:
        table = self.to_frame().drop(columns="note").rename_axis(None)
        lines = [
            f"Fitted to {self.n_fit} rows with span {self.span}, and scored on {self.n_held_out}",
            table.to_string(float_format="{:.3f}".format, na_rep="-"),
            self.verdict(),
            *(f"{name}: {note}" for name, note in self.notes.items() if note),
        ]
        return "\n".join(lines)


def compare(
    x: ArrayLike,
    span: int | None = None,
    *,
    estimators: Iterable[str] | Mapping[str, Estimator] | None = None,
    held_out: float = 0.5,
    market: str = "mean",
    fs: float | str = tau,
    band: Band = None,
    progress: Callable[[str], object] | None = None,
) -> Comparison:
    """Fit each estimator to the early rows, and score it on the later ones by Whittle loss.

    The held-out rows teach the estimators nothing. The span is chosen without them, and the
    seasons and scales that :func:`prepare` learnt from all rows are learnt again without them.

    Parameters
    ----------
    x : array-like or DataFrame of shape (T, p)
    span : int, optional
        By default, :func:`select_span`'s choice, up to 151; but "stacked" then chooses its own.
    estimators : names, or a dict from names to functions, optional
        By default all of "averaged", "DDSSE", "DDMSE", "DDMSE, likelihood", "DDMSE, 3 PCs"
        (with smoothed residuals) and "stacked". A function is called as ``f(x, span, fs=, band=)``.
    held_out : float
        The share of the rows, at the end, that is scored.
    market : {"mean", "pc"}
        The market of "DDMSE" and "DDMSE, likelihood".
    fs, band
        As for :func:`averaged_periodogram`.
    progress : function, optional
        Is told in words what is being done. Without one, a large panel gets the bar of ``stacked``.

    Returns
    -------
    Comparison
        An estimator that is singular, or refuses the data, has no loss, and a note that says why.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.paper_model().simulate(512, rng=0)
    >>> ss.compare(x, span=9, estimators=["averaged", "DDSSE", "DDMSE"])
    Fitted to 256 rows with span 9, and scored on 256
               loss  behind  standard_error
    averaged -0.330   0.807           0.113
    DDSSE    -1.088   0.049           0.027
    DDMSE    -1.136   0.000           0.000
    The least held-out loss is that of DDMSE. Too close to tell from it: DDSSE.
    """
    functions = _functions(estimators, market)
    early, late = hold_out(checked_frame(x), held_out)
    shared = suggest_span(early, fs, band).span if span is None else check_span(span, len(early))
    about_leakage(Panel(early, shared, fs, band=band))  # it concerns all, so it is no one's note
    terms, notes = {}, {}
    for name, function in functions.items():
        own = span is None and getattr(function, "func", function) is stacked
        try:
            estimate, notes[name] = fit(
                name, function, early, None if own else shared, fs, band, progress
            )
            terms[name] = whittle_terms(estimate, late)
        except ValueError as error:
            notes[name] = re.sub("^x has", "The fitted part has", str(error))
            if "rank is at most its span" in notes[name]:
                notes[name] = (
                    f"Singular, as it must be with span {shared} and {early.shape[1]} series."
                )
    return Comparison(terms, notes, shared, len(early), len(late))


def count_fitted(n_times: int, held_out: float) -> int:
    """Return how many rows come before the held-out ones."""
    if not 0 < check_number("held_out", held_out) < 1:
        raise ValueError(f"held_out={held_out} must be a share between 0 and 1, such as 0.5.")
    return n_times - int(n_times * held_out + 1e-9)


def hold_out(table: pd.DataFrame, held_out: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows to fit, and the rows to score."""
    n_fit = count_fitted(len(table), held_out)
    if n_fit < _FEWEST_TO_FIT or len(table) - n_fit < _FEWEST_HELD_OUT:
        raise ValueError(
            f"{len(table)} rows are too few to choose a span or compare estimators, which takes "
            f"{_FEWEST_TO_FIT} to fit and {_FEWEST_HELD_OUT} to hold out. Use a longer record, "
            "or choose the span and the estimator yourself."
        )
    early, late = split(table, n_fit)
    if (flat := (np.ptp(early, axis=0) == 0) & (np.ptp(table, axis=0) > 0)).any():
        raise ValueError(
            f"Column {table.columns[flat.argmax()]!r} does not vary in the first {n_fit} rows, "
            "which are those fitted. Start the table later, or leave that column out."
        )
    return early, late


def suggest_span(x: pd.DataFrame, fs: float | str, band: Band = None) -> SpanSelection:
    """Cross-validate the spans that every estimator can use."""
    longest = np.clip(len(x) // 2, 5, _LONGEST_SUGGESTED)
    return select_span(x, np.geomspace(5, longest, 20).round().astype(int) | 1, fs=fs, band=band)


def named(name: str, market: str = "mean") -> partial[SpectralEstimate]:
    """Return one of ``ESTIMATORS``, with the given market unless it has one of its own."""
    check_choice("estimator", name, ESTIMATORS)
    check_choice("market", market, ("mean", "pc"))
    function = ESTIMATORS[name]
    return (
        partial(function, market=market) if function.keywords.get("market") == "mean" else function
    )


def fit(
    name: str,
    function: Estimator,
    x: pd.DataFrame,
    span: int | None,
    fs: float | str,
    band: Band = None,
    progress: Callable[[str], object] | None = None,
) -> tuple[SpectralEstimate, str]:
    """Return an estimate and the text of its warnings, unless it would take minutes."""
    if getattr(function, "keywords", {}).get("rule") == "likelihood":
        n_frequencies = len(band_indices(band, len(x), as_table(x).rate(fs)[0]))
        if n_frequencies * check_span(span, len(x)) ** 3 > _MOST_WORK:
            raise ValueError(
                f"Skipped: span {span} at {n_frequencies:,} frequencies would take minutes. "
                "Narrow the band or shorten the span."
            )
    if progress:
        doing = f"Fitting {name} to {len(x):,} rows"
        progress(f"{doing}…")
        if getattr(function, "func", function) is stacked:
            function = partial(
                function, progress=lambda done: progress(f"{doing}: {round(done, 1):.0%}")
            )
    return with_warnings(partial(function, x, span, fs=fs, band=band))


def with_warnings(compute: Callable[[], R]) -> tuple[R, str]:
    """Return a result, and the text of the warnings that came with it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = compute()
    return result, " ".join(dict.fromkeys(str(warning.message) for warning in caught))


def _functions(estimators: Any, market: str) -> Mapping[str, Estimator]:
    if isinstance(estimators, Mapping):
        for name, function in estimators.items():
            if not callable(function):
                raise TypeError(f"estimators[{name!r}] must be a function, such as ss.ddsse.")
        return estimators
    names = [estimators] if isinstance(estimators, str) else estimators
    return {name: named(name, market) for name in (ESTIMATORS if names is None else names)}
