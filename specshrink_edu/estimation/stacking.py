"""The stacked estimator: five estimates, weighted by cross-validation. It is not in the paper."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from math import tau
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import cautions, checks
from .checks import Complexes, Floats
from .estimate import SpectralEstimate, Stack
from .ingredients import INGREDIENTS, Indices, Ingredients
from .packed import Packing
from .panel import Panel
from .redundancy import refuse_combinations, refuse_copies
from .span import select_span

MOST_SERIES = 256
_FOLDS, _SCORED, _UPDATES = 5, 24, 25  # _SCORED is the most ordinates scored in a fold
_FEWEST_TIMES = 4 * _FOLDS + 1  # two ordinates to a fold
_MOST_TOTAL = 3  # of the weights; they usually sum to about 1
_LONG = 2e7  # entries of matrices to build or invert: about two seconds

Progress = Callable[[float], object]
Tick = Callable[[int], object]  # is told how many more matrices have been built or inverted


def stacked(
    x: ArrayLike,
    span: int | None = None,
    *,
    weights: Mapping[str, float] | None = None,
    fs: float | str = tau,
    detrend: str | None = "mean",
    band: tuple[float, float] | None = None,
    progress: bool | Progress = True,
) -> SpectralEstimate:
    """A weighted sum of five estimates, whose weights best predict ordinates left out.

    It needs no tuning and is free of the series' units. It is tuned for the inverse, not for
    squared error. It is this course's own construction, not the paper's. The ingredients are

    - ``"average"``: the averaged periodogram;
    - ``"one factor"``: the paper's target, on the first principal component;
    - ``"lagged factors"``: the eigenpairs of the coherency that stand out from noise;
    - ``"fixed axes"``: the same eigenvectors at every frequency;
    - ``"wide coherency"``: the window's powers, with the coherency of nine times the span.

    Every matrix is built at once, so more than 256 series are refused, as is a result larger
    than ``SpectralEstimate.max_bytes``. Use :func:`ddmse` for those. The other parameters are
    those of :func:`averaged_periodogram`; ``band`` changes neither the span nor the weights.

    Parameters
    ----------
    span : int, optional
        By default that of :func:`select_span`, and at least 9.
    weights : dict, optional
        Use these instead of fitting any. ``{"lagged factors": 1}`` gives that ingredient alone.
    progress : bool or function
        Show a bar for a large panel. A function is called instead, with the share done so far.

    Returns
    -------
    SpectralEstimate
        Its ``weights`` need not sum to 1.

    Warns
    -----
    UserWarning
        If the weights sum to more than 3, as they can when a season is left in.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.datasets.fmri_regions().iloc[1:-1]  # the first and last scans are spikes
    >>> train, held_out = x.iloc[:124], x.iloc[124:]
    >>> [round(ss.whittle_loss(f, held_out), 1) for f in (ss.ddmse(train, 19), ss.stacked(train))]
    [0.2, -0.3]
    """
    panel = Panel(x, 1, fs, detrend, band)
    _check_panel(panel, fitting=weights is None)
    given = None if weights is None else _check_weights(weights)
    n_times, p = panel.x.shape
    if span is None:
        span = max(9, select_span(panel.x, detrend=detrend).span)
    span = checks.check_span(span, n_times, smallest=5)
    cautions.about_leakage(panel, "an estimator that takes taper=0.5")

    d = np.fft.fft(panel.x, axis=0, norm="ortho") / np.sqrt(panel.fs)
    kept = (np.arange(n_times) > 0) | (detrend is None)
    n_scored = min((n_times - 1) // 2, _FOLDS * _SCORED) if given is None else 0
    n_matrices = n_scored * (1 + _UPDATES) + len(panel.centres)
    with _reporting(progress, n_matrices, p) as tick:
        try:
            with np.errstate(divide="raise", invalid="raise"):
                fitted = _fit_weights(d, kept, span, tick) if given is None else given
                matrices = _add_up(Ingredients(d, kept, span), fitted, panel.centres, tick)
        except (np.linalg.LinAlgError, FloatingPointError):
            raise ValueError(
                "At some frequencies a series has no noise of its own, as happens with filtered "
                "series, pure tones and trends, so no sum of the ingredients can be inverted "
                "there. Drop, difference or downsample such series, or use ddmse with taper=0.5."
            ) from None
    named = dict(zip(INGREDIENTS, fitted.tolist(), strict=True))
    return SpectralEstimate("Stacked", panel, Stack(span, named, matrices))


def _fit_weights(d: Complexes, kept: NDArray[np.bool_], span: int, tick: Tick) -> Floats:
    """Lower the Whittle loss of G = Σ w_j F_j at ordinates that the F_j have not seen."""
    n_times, p = d.shape
    packing, scored, built = Packing(p), [], []
    for first in range(1, _FOLDS + 1):
        fold = np.arange(first, (n_times + 1) // 2, _FOLDS)
        rest = kept.copy()
        rest[fold] = rest[-fold] = False
        ingredients = Ingredients(d, rest, span)
        chosen = fold[np.linspace(0, len(fold) - 1, min(len(fold), _SCORED)).round().astype(int)]
        for at in _runs(chosen, p):
            scored.append(d[at])
            built.append(
                np.stack([packing.pack(f(ingredients, at)) for f in INGREDIENTS.values()], 1)
            )
            tick(len(at))
    ordinates, matrices = np.concatenate(scored), np.concatenate(built)
    weights = np.full(len(INGREDIENTS), 1 / len(INGREDIENTS))
    for _ in range(_UPDATES):
        seen, expected = packing.terms(ordinates, matrices, weights)  # z* F_j z and tr(G⁻¹ F_j)
        weights *= seen / expected
        tick(len(ordinates))
    if weights.sum() > _MOST_TOTAL:
        cautions.warn(
            "weights",
            f"The weights sum to {weights.sum():.3g}, so the estimate is inflated at every "
            "frequency. Some ordinates are far louder than their neighbours, as happens with a "
            "season, a pure tone or a trend. Remove it first: see prepare.",
        )
    return weights


def _add_up(ingredients: Ingredients, weights: Floats, centres: Indices, tick: Tick) -> Complexes:
    p = ingredients.d.shape[1]
    total = np.zeros((len(centres), p, p), complex)
    for at, out in zip(_runs(centres, p), _runs(total, p), strict=True):
        for make, weight in zip(INGREDIENTS.values(), weights, strict=True):
            if weight:
                out += weight * make(ingredients, at)
        tick(len(at))
    return total


def _runs(rows: NDArray[Any], p: int) -> list[NDArray[Any]]:
    """Split frequencies into runs whose matrices stay in the processor's cache."""
    return np.array_split(rows, 1 + len(rows) // int(np.clip(512 // p, 4, 64)))


@contextmanager
def _reporting(progress: bool | Progress, n_matrices: int, p: int) -> Iterator[Tick]:
    """The size of the work decides whether there is a bar, so a notebook's output is stable."""
    from tqdm import tqdm

    done = 0

    def tick(n_more: int) -> None:
        nonlocal done
        done += n_more
        bar.update(n_more)
        if callable(progress):
            progress(done / n_matrices)

    shown = progress and not callable(progress) and n_matrices * max(p, 20) ** 2 > _LONG
    stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr  # or it is shown on red
    layout = "Stacking: {percentage:3.0f}%|{bar}| {remaining} left"
    with tqdm(
        total=n_matrices, file=stream, disable=not shown, leave=False, bar_format=layout
    ) as bar:
        yield tick


def _check_panel(panel: Panel, fitting: bool) -> None:
    n_times, p = panel.x.shape
    transposed = " If your series are in rows, pass the transpose, x.T." * (p > n_times)
    if p > MOST_SERIES:
        raise ValueError(
            f"x has {p} series, and stacked takes at most {MOST_SERIES}, since it inverts whole "
            f"p × p matrices. Use ddmse, which needs none, or keep fewer series.{transposed}"
        )
    size, limit = 16 * len(panel.centres) * p**2, SpectralEstimate.max_bytes
    if size > limit:
        raise ValueError(
            f"stacked builds all its matrices at once, and {len(panel.centres)} of {p} × {p} need "
            f"{size / 2**30:.3g} GiB, more than SpectralEstimate.max_bytes ({limit / 2**30:.3g} "
            "GiB). Keep fewer frequencies with band=(low, high), or use ddmse, which builds them "
            "only when asked."
        )
    if n_times < _FEWEST_TIMES:
        raise ValueError(
            f"x has {n_times} rows, too short a record for stacked, which needs {_FEWEST_TIMES} "
            f"to leave some ordinates out. Use a longer record, or ddmse.{transposed}"
        )
    checks.refuse_constant(panel.constant, panel.names, "spectrum to estimate")
    if fitting:
        refuse_copies(panel.x, panel.names)
        refuse_combinations(panel.x, panel.names, 'use ddmse with market="pc"')


def _check_weights(weights: Any) -> Floats:
    example = '{"lagged factors": 1}'
    if not isinstance(weights, Mapping):
        raise TypeError(f"weights={weights!r} must be a dict such as {example}.")
    for name in weights:
        checks.check_choice("ingredient", name, INGREDIENTS)
    values = [checks.check_number(f"weights[{n!r}]", weights.get(n, 0)) for n in INGREDIENTS]
    if min(values) < 0 or not any(values):
        raise ValueError(f"weights={weights!r} must not be negative or all zero. Try {example}.")
    return np.array(values)
