"""Explorers for lesson 01: the periodogram."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ..estimation.checks import Complexes, Floats
from ..plots import style
from .base import Explorer
from .controls import Button, Slider, frequency_slider, times_pi
from .dials import Dials, read_entry, trio
from .samples import wide_model, wide_sample

__all__ = ["Columns", "OneRecord", "RankOne", "Scatter"]

_LENGTHS = [2**k for k in range(5, 14)]
_SPREAD_OUT = 108  # a record whose five spokes are long and well apart at π/8


def _ordinate(seed: int, n_times: int, n_series: int, share: float) -> Complexes:
    """Return d(ω) at ω = share × π."""
    x = wide_sample(seed, _LENGTHS[-1])[:n_times, :n_series]
    return np.exp(-1j * np.pi * share * np.arange(n_times)) @ x / np.sqrt(2 * np.pi * n_times)


class OneRecord(Explorer):
    """How does the periodogram of one record compare with the truth, entry by entry?"""

    _controls = {"n_times": Slider("Record length T", [96, 384, 1536, 6144], 96), "seed": Button()}
    _OMEGA = np.pi / 6

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        Dials(left, "The true spectral matrix f").draw(trio().spectrum(self._OMEGA))
        self._dials = Dials(right, "The periodogram I, from one record", "0.35")
        for line in self._dials.lines:
            self._live(line)

    def _update(self, n_times: int, seed: int) -> str:
        x = trio().simulate(n_times, rng=seed + 3)
        d = np.exp(-1j * self._OMEGA * np.arange(n_times)) @ x
        self._dials.draw(np.outer(d, d.conj()))
        return (
            f"Entry (1, 2) truly has {read_entry(trio().spectrum(self._OMEGA), 1, 2)}. From "
            f"{n_times:,} steps the periodogram gives {read_entry(np.outer(d, d.conj()), 1, 2)}. "
            "(Each matrix is scaled to fit.)"
        )


class Columns(Explorer):
    """How do the columns of the periodogram relate to the DFT vector?"""

    _controls = {
        "column": Slider("Column j", range(1, 6), 1),
        "frequency": frequency_slider(0.125),
        "seed": Button(),
    }

    def _build(self, figure: Figure) -> None:
        panels = figure.subplots(1, 2)
        titles = ["The vector d", "Column j of the periodogram"]
        self._spokes = []
        for axes, title in zip(panels, titles, strict=True):
            axes.set(title=title, xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect="equal")
            axes.set(
                xlabel="real part", ylabel="imaginary part", xticks=[-1, 0, 1], yticks=[-1, 0, 1]
            )
            axes.axhline(0, color="0.85", linewidth=0.8)
            axes.axvline(0, color="0.85", linewidth=0.8)
            self._spokes.append(
                [
                    self._line(axes, marker=marker, markevery=[1], ms=7, label=f"entry {i + 1}")
                    for i, marker in enumerate("os^Dv")
                ]
            )
        figure.legend(handles=self._spokes[0], loc="outside right center")

    def _update(self, column: int, frequency: float, seed: int) -> str:
        d = _ordinate(_SPREAD_OUT + seed, 256, 5, frequency)
        d /= np.abs(d).max()
        multiplier = d[column - 1].conj()
        for spokes, vector in zip(self._spokes, (d, d * multiplier), strict=True):
            for i, (spoke, entry) in enumerate(zip(spokes, vector, strict=True)):
                spoke.set_data([0, entry.real], [0, entry.imag])
                spoke.set_linewidth(3.5 if i == column - 1 else 1.2)
        turn = np.angle(multiplier, deg=True)
        way = "anticlockwise" if turn > 0 else "clockwise"
        return (
            f"Column {column} is d turned {abs(turn):.0f}° {way} "
            f"and scaled by {abs(multiplier):.2f}: the same shape. "
            "(Units are chosen so that the longest entry of d has length 1.)"
        )


class RankOne(Explorer):
    """Does a longer record give the periodogram more than one eigenvalue?"""

    _controls = {
        "n_times": Slider("Record length T", _LENGTHS, 256),
        "n_series": Slider("Number of series p", range(2, 13), 8),
        "frequency": frequency_slider(0.25),
        "seed": Button(),
    }

    def _build(self, figure: Figure) -> None:
        *maps, spectrum = figure.subplots(1, 3, width_ratios=[1, 1, 1.35])
        self._images = []
        for axes, title in zip(maps, ["True spectrum |f|", "Periodogram |I|"], strict=True):
            # The extent is fixed and has no ticks, so that changing p redraws the image alone.
            image = axes.imshow([[0.0]], vmin=0, vmax=1.5, extent=(0, 1, 0, 1))
            axes.set(title=title, xticks=[], yticks=[], xlabel="column j", ylabel="row i")
            self._images.append(self._live(image))
        bar = figure.colorbar(
            image, ax=maps, location="bottom", aspect=45, shrink=0.8, extend="max"
        )
        bar.set_label("modulus, as a multiple of the largest true entry")
        spectrum.set(title="Eigenvalues", xlabel="place, largest first", yscale="log")
        spectrum.set(xlim=(0.4, 12.6), ylim=(5e-5, 300), xticks=[1, 4, 8, 12], ylabel="eigenvalue")
        spectrum.set_yticks([1e-4, 1e-2, 1, 100], ["0", "0.01", "1", "100"])
        spectrum.minorticks_off()
        spectrum.axhspan(5e-5, 2.5e-4, color="0.92")
        self._true = self._line(spectrum, **style.marked("truth", marker="o", ms=3))
        self._sample = self._line(
            spectrum, **style.marked("periodogram", marker="X", ms=7, linestyle="none")
        )
        spectrum.legend(loc="upper right")

    def _update(self, n_times: int, n_series: int, frequency: float, seed: int) -> str:
        d = _ordinate(seed, n_times, n_series, frequency)
        matrices = [wide_model(n_series).spectrum(np.pi * frequency), np.outer(d, d.conj())]
        largest = np.abs(matrices[0]).max()
        places = np.arange(1, n_series + 1)
        lines = (self._true, self._sample)
        for image, curve, matrix in zip(self._images, lines, matrices, strict=True):
            image.set_data(np.abs(matrix) / largest)
            curve.set_data(places, np.linalg.eigvalsh(matrix)[::-1].clip(1e-4))
        true_rank, rank = np.linalg.matrix_rank(matrices, hermitian=True)
        return (
            f"From {n_series} series at {n_times:,} steps, the periodogram at "
            f"ω = {times_pi(frequency)} has rank {rank} of {n_series}: singular. "
            f"The true spectrum has rank {true_rank}."
        )


@lru_cache(maxsize=2 * len(_LENGTHS))
def _first_series(seed: int, n_times: int) -> tuple[Floats, Floats, Floats]:
    """Return the frequencies inside (0, π), and series 1's periodogram and spectrum there."""
    x = wide_sample(seed, _LENGTHS[-1])[:n_times, 0]
    omega = 2 * np.pi * np.arange(1, n_times // 2) / n_times
    ordinates = np.abs(np.fft.rfft(x)[1:-1]) ** 2 / (2 * np.pi * n_times)
    return omega, ordinates, wide_model(1).spectrum(omega)[:, 0, 0].real


class Scatter(Explorer):
    """Does a longer record bring the periodogram closer to the spectrum?"""

    _controls = {"n_times": Slider("Record length T", _LENGTHS, 256), "seed": Button()}
    _EDGES = np.arange(0, 6.1, 0.5)

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[1.7, 1])
        style.radian_axis(left)
        left.set(title="Series 1", ylabel="power (log scale)", yscale="log", ylim=(4e-4, 10))
        left.set_yticks([6e-4, 0.01, 0.1, 1, 10], ["< 0.001", "0.01", "0.1", "1", "10"])
        left.minorticks_off()
        left.axhspan(4e-4, 1e-3, color="0.92")
        self._dots = self._line(left, **style.marked("periodogram", linestyle="none", ms=3.5))
        omega, _, truth = _first_series(0, 256)
        self._live(left.plot(omega, truth, **style.line("truth"))[0])
        right.set(title="Periodogram ÷ true spectrum", xlabel="ratio", ylabel="density")
        right.set(xlim=(0, 6))
        self._bars = self._live(
            right.stairs(np.zeros(12), self._EDGES, fill=True, color=style.GREY)
        )
        ratio = np.linspace(0, 6, 61)
        law = right.plot(ratio, np.exp(-ratio), color=style.BLUE, ls="--", label="exponential law")
        self._live(law[0])
        self._right = right
        figure.legend(loc="outside upper center", ncols=3)

    def _update(self, n_times: int, seed: int) -> str:
        omega, ordinates, truth = _first_series(seed, n_times)
        ratio = ordinates / truth
        self._dots.set_data(omega, np.where(ordinates < 1e-3, 6e-4, ordinates))
        density = 2 * np.histogram(ratio, self._EDGES)[0] / len(ratio)
        self._bars.set_data(density)
        self._right.set_ylim(0, 1.1 if density.max() < 1.1 else 2.05)
        sentence = (
            f"T = {n_times} gives {len(ratio)} ordinates between 0 and π. As multiples of the "
            f"truth they have mean {ratio.mean():.2f} and standard deviation {ratio.std():.2f}."
        )
        if n_times == _LENGTHS[-1]:
            sentence += f" {np.mean(ratio < 1):.0%} lie below it."
        return sentence
