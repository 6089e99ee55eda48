"""Which links are real? A test of coherence on the unshrunk ordinates. It is not in the paper."""

from __future__ import annotations

from collections.abc import Sequence
from math import tau
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import cautions, checks
from .blocks import Block
from .checks import Floats
from .fourier import power
from .network import Network
from .panel import Panel
from .redundancy import refuse_combinations, refuse_copies

_ORDER = 4  # of the autoregression that whitens each series
_TIMES = 11  # over which loudness is measured
_SPARE = 12  # ordinates in a block, beyond the p that partial coherence uses up
_SILENT = 0.03  # a whitened series' power in part of the band, as a share of its mean power


class TooFewOrdinatesError(ValueError):
    """The record is too short, or the band too narrow, for the test."""


def links(
    x: ArrayLike,
    band: tuple[float, float] | None = None,
    partial: bool = True,
    fdr: float = 0.05,
    *,
    fs: float | str = tau,
) -> Network:
    """Test every pair of series for coherence in a band, and control the false discovery rate.

    Each series is whitened by its own AR(4), and each time is divided by the loudness of the
    panel around it. The band is then cut into blocks, and the evidence of the blocks is added
    up. The test is this course's own construction, not the paper's. A link that is not found may
    still exist.

    A narrow peak that an AR(4) cannot flatten makes false links, above all ordinary ones. Remove
    trends and seasons first, and keep the band clear of drift and mains hum. If a season drifts,
    pass each series' residuals from a regression on its values one and two seasons earlier.

    Parameters
    ----------
    x : array-like or DataFrame of shape (T, p)
    band : (low, high), optional
        The frequencies to test, in the units of ``fs``. By default all.
    partial : bool
        Test the coherence that is left given all the other series. That needs p + 12 Fourier
        frequencies in the band, and ordinary coherence needs 12.
    fdr : float
        The share of the links found that may be false, on average (Benjamini and Hochberg).
    fs : float or "auto"
        Samples per unit of time. With the default, 2π, frequencies are in radians per step
        and lags are in steps. "auto" takes it from the table.

    Returns
    -------
    Network

    Warns
    -----
    UserWarning
        If series have almost no power in part of the band, as filtered ones do.

    Examples
    --------
    In a chain 0 → 1 → 2 the ends are coherent, but not once the middle is known:

    >>> import numpy as np
    >>> import specshrink_edu as ss
    >>> x = np.random.default_rng(0).normal(size=(512, 3))
    >>> x[2:, 1] += x[:-2, 0]
    >>> x[1:, 2] += x[:-1, 1]
    >>> bool(ss.links(x, partial=False).found[0, 2]), bool(ss.links(x).found[0, 2])
    (True, False)
    >>> ss.links(x).to_frame()[["first", "second", "leader", "lag"]].round()
      first second leader  lag
    0     1      2      1  1.0
    1     0      1      0  2.0
    """
    from scipy.special import chdtrc
    from scipy.stats import false_discovery_control

    panel = Panel(x, 1, fs)
    _check_settings(panel, partial, fdr)
    n_times, p = len(panel.x) - _ORDER, len(panel.names)
    size = _SPARE + p * partial
    indices = _ordinates(band, n_times, panel.fs, size)
    refuse_copies(panel.x, panel.names)
    checks.refuse_repeated(panel.names)
    if partial:
        refuse_combinations(panel.x, panel.names, "test ordinary coherence with partial=False")

    residuals, filters = _whiten(panel.x, panel.names)
    _warn_of_silence(residuals, indices, panel)
    d = np.fft.rfft(_level(residuals), axis=0)
    # A filter shifts its series in time. The test does not mind, but the lags would.
    shift = np.exp(-1j * np.angle(np.fft.rfft(filters, n_times, axis=0)))
    runs = np.array_split(indices, len(indices) // size)
    blocks = [Block(run, d[run], shift[run], partial) for run in runs]

    evidence, strength = np.zeros((2, p, p))
    for block in blocks:
        squared = np.minimum(power(block.coherency()), 1 - 1e-15)
        evidence -= 2 * block.freedom * np.log1p(-squared)
        strength += (squared - (1 - squared) / block.freedom) / len(blocks)  # less chance
    pairs = np.triu_indices(p, 1)
    p_values, found = np.ones((p, p)), np.zeros((p, p), bool)
    p_values[pairs] = p_values.T[pairs] = chdtrc(2 * len(blocks), evidence[pairs])
    found[pairs] = found.T[pairs] = false_discovery_control(p_values[pairs]) <= fdr
    strength = np.clip((strength + strength.T) / 2, 0, 1)
    return Network(panel, n_times, blocks, fdr, p_values, found, strength)


def _whiten(x: Floats, names: Sequence[str]) -> tuple[Floats, Floats]:
    """Return each series' standardised AR residuals, and the filters that leave them."""
    residuals, filters = np.empty_like(x[_ORDER:]), np.ones((_ORDER + 1, x.shape[1]))
    for i, series in enumerate(x.T):
        lagged = np.lib.stride_tricks.sliding_window_view(series, _ORDER + 1)[:, ::-1]
        filters[1:, i] = -np.linalg.lstsq(lagged[:, 1:], lagged[:, 0])[0]
        residuals[:, i] = lagged @ filters[:, i]
        if residuals[:, i].std() < 1e-10 * series.std():
            raise ValueError(
                f"Column {names[i]!r} follows exactly from its own past, as a count, a trend or "
                "a pure tone does, so it has no noise that another series could share. Drop it."
            )
    return residuals / residuals.std(axis=0), filters


def _level(residuals: Floats) -> Floats:
    """Divide each row by the loudness of the panel around it."""
    loudness = np.pad(np.mean(residuals**2, axis=1), _TIMES // 2, mode="symmetric")
    loudness = np.convolve(loudness, np.full(_TIMES, 1 / _TIMES), mode="valid")
    return residuals / np.sqrt(np.where(loudness > 0, loudness, 1))[:, None]


def _warn_of_silence(residuals: Floats, indices: NDArray[np.intp], panel: Panel) -> None:
    """Where a filter has left no power, whitening restores none, and only leakage is tested."""
    n_times = len(residuals)
    powers = power(np.fft.rfft(residuals * np.hanning(n_times)[:, None], axis=0))
    runs = np.array_split(indices, len(indices) // _SPARE)
    silent = np.array([powers[run].mean(axis=0) for run in runs]) < _SILENT * powers.mean(axis=0)
    bad = np.flatnonzero(silent.sum(axis=1) >= 2)
    if not bad.size:
        return
    a, b = (panel.names[i] for i in np.flatnonzero(silent[bad[0]])[:2])
    # Offer the longest stretch that is clear of the silent runs and of their neighbours.
    bounds = np.array([-2, *bad, len(runs) + 1])
    widest = np.diff(bounds).argmax()
    clear, step = runs[bounds[widest] + 2 : max(0, bounds[widest + 1] - 1)], panel.fs / n_times
    example = (
        f", such as band=({clear[0][0] * step:.4g}, {clear[-1][-1] * step:.4g})" if clear else ""
    )
    cautions.warn(
        "leakage",
        f"Columns {a!r} and {b!r} have almost no power of their own near frequency "
        f"{runs[bad[0]].mean() * step:.3g}, as happens with filtered series or strong seasons. "
        "What shows there is leakage, which makes false links. Remove any season, or keep to a "
        f"band that has power{example}.",
    )


def _check_settings(panel: Panel, partial: Any, fdr: Any) -> None:
    if len(panel.names) < 2:
        raise ValueError("x has one series, and a link needs two. Pass a table of shape (T, p).")
    if not isinstance(partial, bool | np.bool_):
        raise TypeError(f"partial={partial!r} must be True or False.")
    if not 0 < checks.check_number("fdr", fdr) < 1:
        raise ValueError(f"fdr={fdr} must be a share between 0 and 1, such as 0.05.")
    checks.refuse_constant(panel.constant, panel.names, "coherence")


def _ordinates(band: Any, n_times: int, fs: float, size: int) -> NDArray[np.intp]:
    """Return the band's Fourier indices strictly between 0 and π, if they fill a block."""
    n_all = max(0, (n_times - 1) // 2)
    kind = (
        "ordinary coherence" if size == _SPARE else f"partial coherence of {size - _SPARE} series"
    )
    ordinary = f" Or test ordinary coherence, which needs {_SPARE}, with partial=False."
    if n_all < size:
        fewer = f", or at most {n_all - _SPARE} series" * (n_all >= _SPARE + 2)
        raise TooFewOrdinatesError(
            f"x has {n_times + _ORDER} rows, too short a record: it gives {n_all} ordinates, and "
            f"{kind} needs {size}. Use at least {2 * size + 1 + _ORDER} rows{fewer}."
            + ordinary * (n_all >= _SPARE)
            + " If your series are in rows, pass the transpose, x.T." * (size - _SPARE > n_times)
        )
    try:
        indices = checks.band_indices(band, n_times, fs)
    except ValueError:
        if not 0 <= band[0] <= band[1] <= fs / 2:
            raise
        indices = np.arange(0)  # the band lies between two Fourier frequencies
    indices = indices[(indices > 0) & (indices <= n_all)]
    if len(indices) < size:
        step = fs / n_times
        first = np.clip(round((band[0] + band[1]) / 2 / step - size / 2), 1, n_all - size + 1)
        low, high = (first - 0.5) * step, min(first + size - 0.5, n_times / 2) * step
        digits = max(3, len(str(n_times)))
        raise TooFewOrdinatesError(
            f"band={band!r} is too narrow: it holds {len(indices)} ordinates, and {kind} needs "
            f"{size}. With fs={fs:.6g} that takes a band {size * step:.3g} wide, such as "
            f"band=({low:.{digits}g}, {high:.{digits}g}), or a longer record."
            + ordinary
            * (len(indices) >= _SPARE)
        )
    return indices
