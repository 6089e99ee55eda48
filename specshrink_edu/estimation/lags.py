"""Who leads, and by how long: the delay that best explains the phases of a link.

If one series leads another by τ, their phase at frequency ω is ωτ, plus π if the link is
negative. A phase is known only modulo 2π, so nothing is unwrapped. Every delay is tried with
both signs, and an answer is given only if it beats all its rivals. In a narrow band it seldom
does: half a period later, the opposite sign fits as well.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .blocks import Block
from .checks import Complexes, Floats
from .fourier import power
from .lowrank import chunks

SURE = 3.0  # standard errors
_STEPS = 16  # delays tried in the shortest period of the band
_NEIGHBOURS = 9  # blocks
_LEAST_FIT = 2 / 3  # the share of the coherency that one delay must line up


class Delay(NamedTuple):
    """How many steps the first series leads by, its standard error, and the link's sign."""

    lag: float = np.nan
    error: float = np.nan
    sign: int = 0


def delays(
    blocks: Sequence[Block], n_times: int, first: NDArray[np.intp], second: NDArray[np.intp]
) -> list[Delay]:
    """Return the delay of each pair. Where the phase cannot tell, it is NaN."""
    indices = np.concatenate([block.indices for block in blocks])
    sizes = np.array([len(block.indices) for block in blocks])
    found = []
    for run in chunks(len(first), len(indices) // 64 + 1):
        products = [block.products(first[run], second[run]) for block in blocks]
        terms = np.concatenate(products) * _weights(blocks, products).repeat(sizes, axis=0)
        found += [_best_delay(column, indices, sizes, n_times) for column in terms.T]
    return found


def _weights(blocks: Sequence[Block], products: Sequence[Complexes]) -> Floats:
    """Weight each block by the precision of its phase, so that the fit is a log-likelihood.

    A block that is coherent by chance would pass for a precise one. So none counts for more than
    the mean of its neighbourhood, less that mean's standard error.
    """
    from scipy.ndimage import uniform_filter1d

    squared = np.minimum([power(each.sum(axis=0)) for each in products], 1 - 1e-15)
    chance = (1 - squared) / [[block.freedom] for block in blocks]
    own = squared - chance
    around = uniform_filter1d(own, _NEIGHBOURS, axis=0) - chance / np.sqrt(_NEIGHBOURS)
    return 2 * np.sqrt(np.maximum(np.minimum(own, around), 0)) / chance


def _best_delay(
    terms: Complexes, indices: NDArray[np.intp], sizes: NDArray[np.intp], n_times: int
) -> Delay:
    """Find the τ and the sign at which ±Re Σ terms exp(−iωτ) is greatest, and doubt them."""
    n_tried = 2 ** int(np.ceil(np.log2(_STEPS * indices[-1])))
    spectrum = np.zeros(n_tried // 2 + 1, complex)
    spectrum[indices] = terms.conj()
    curve = np.fft.irfft(spectrum, norm="forward") / 2
    places, heights = _peaks(np.abs(curve))
    if len(heights) < 2:
        return Delay()
    rival, best = np.argpartition(heights, -2)[-2:]
    lag = (places[best] / n_tried + 0.5) % 1 * n_times - n_times / 2
    sign = int(np.sign(curve[round(places[best]) % n_tried]))

    frequencies = 2 * np.pi * indices / n_times
    aligned = sign * terms * np.exp(-1j * frequencies * lag)
    by_block = np.abs(np.add.reduceat(aligned, np.cumsum(sizes) - sizes))
    # Blocks that stray from the line by more than their precision allows widen every doubt.
    misfit = 2 * (by_block.sum() - heights[best])
    dispersion = max(1, misfit / max(1, np.count_nonzero(by_block) - 1))
    ahead = 2 * (heights[best] - heights[rival]) / dispersion
    if ahead < SURE**2 or heights[best] < _LEAST_FIT * by_block.sum():
        return Delay()
    return Delay(lag, float(np.sqrt(dispersion / (aligned.real @ frequencies**2))), sign)


def _peaks(curve: Floats) -> tuple[Floats, Floats]:
    """Return the places and heights of a periodic curve's peaks, by a parabola through each."""
    before, after = np.roll(curve, 1), np.roll(curve, -1)
    at = np.flatnonzero((curve > before) & (curve >= after))
    slope, bend = (after[at] - before[at]) / 2, 2 * curve[at] - before[at] - after[at]
    return at + slope / bend, curve[at] + slope**2 / (2 * bend)
