"""Choosing the span by cross-validation."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .checks import Floats, check_span, refuse_constant
from .fourier import Windows, kernel_weights, power
from .panel import Panel


@dataclass(frozen=True, eq=False, repr=False)
class SpanSelection:
    """The result of :func:`select_span`.

    Attributes
    ----------
    span : int
        The span with the least loss.
    spans, losses : arrays of shape (n_spans,)
        The whole curve. Look at it: its floor is often flat.
    """

    span: int
    spans: NDArray[np.intp]
    losses: Floats

    def __repr__(self) -> str:
        first, last = self.spans[[0, -1]]
        return f"Span {self.span}, the best of {len(self.spans)} from {first} to {last}"


def select_span(
    x: ArrayLike,
    spans: Iterable[int] | None = None,
    *,
    fs: float | str = 2 * np.pi,
    detrend: str | None = "mean",
    band: tuple[float, float] | None = None,
    kernel: str = "boxcar",
) -> SpanSelection:
    """Choose the span that best predicts each periodogram ordinate from its neighbours.

    The loss is the mean of ``log f + I / f`` over series and over frequencies strictly between
    0 and ``fs / 2``, where f is the series' averaged periodogram without that ordinate or its
    mirror image. It looks at the diagonal only, so it works for any p and in any units. There
    is no ``taper``: a taper would leak each ordinate into the neighbours that predict it.

    The other parameters are those of :func:`averaged_periodogram`.

    Parameters
    ----------
    spans : odd integers from 5 up, optional
        The candidates. By default about 25, from 5 to T / 2 or 1001, whichever is less.

    Returns
    -------
    SpanSelection

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.paper_model().simulate(1024, rng=0)
    >>> ss.select_span(x, spans=[5, 61, 511])
    Span 61, the best of 3 from 5 to 511
    """
    panel = Panel(x, 1, fs, detrend, band)
    refuse_constant(panel.constant, panel.names, "spectrum to choose a span for")
    n_times = len(panel.x)
    if not isinstance(kernel, str):
        raise TypeError("kernel must be a name here, since given weights would fix the span.")
    if spans is None:
        spans = np.geomspace(5, np.clip(n_times // 2, 5, 1001), 25).round().astype(int) | 1
    elif not isinstance(spans, Iterable):
        raise TypeError(f"spans={spans!r} must be a list of candidates, such as [9, 19, 39].")
    candidates = np.unique([check_span(span, n_times, smallest=5) for span in spans])
    scored = panel.centres[(panel.centres > 0) & (2 * panel.centres < n_times)]
    if not (candidates.size and scored.size):
        raise ValueError(
            "There is nothing to compare: give at least one span, and a band that holds "
            "frequencies strictly between 0 and fs/2."
        )
    ordinates = power(panel.d) / panel.fs
    losses = np.array(
        [_loss(ordinates, panel, kernel_weights(kernel, span), scored) for span in candidates]
    )
    return SpanSelection(int(candidates[losses.argmin()]), candidates, losses)


def _loss(ordinates: Floats, panel: Panel, kernel: Floats, scored: NDArray[np.intp]) -> float:
    """Return the leave-one-out loss of one kernel, from the periodogram at 0 .. T//2."""
    n_times, half = len(panel.x), len(kernel) // 2
    kernel[half] = 0
    windows = Windows(n_times, kernel, None, panel.windows.drop_zero)
    folded = np.minimum(windows.indices, n_times - windows.indices)
    predicted = windows.mean(ordinates[folded])[scored]
    # Near 0 and π an ordinate's mirror image, which has the same power, is in its window.
    edge = np.minimum(2 * scored, n_times - 2 * scored) <= half
    members = windows.gather(folded, scored[edge])
    weights = windows.weights(scored[edge]) * (members != scored[edge, None])
    for row, member, weight in zip(np.flatnonzero(edge), members, weights, strict=True):
        predicted[row] = weight @ ordinates[member] / weight.sum()
    predicted = np.maximum(predicted, 1e-30 * ordinates.max(axis=0))
    return float(np.mean(np.log(predicted) + ordinates[scored] / predicted))
