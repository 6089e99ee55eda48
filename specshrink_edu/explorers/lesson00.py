"""Explorers for lesson 00: what a spectral matrix says."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from ..datasets import us_employment
from ..estimation.checks import Floats
from ..plots import style
from ..simulation.models import FactorModel
from .base import Explorer
from .controls import Button, Choice, Slider, times_pi
from .darts import CIRCLE, xy
from .dials import Dials, read_entry, rhythm, trio

__all__ = ["Entries", "Industries", "TwoSeries", "Walk"]

_OMEGA = np.linspace(0, np.pi, 481)  # holds 2π / period for every period on the slider
_LOOKS: list[dict[str, Any]] = [
    {"color": style.BLUE, "label": "series 1"},
    {"color": style.VERMILION, "label": "series 2", "linestyle": (0, (3, 1))},
    {"color": style.GREEN, "label": "series 3", "linestyle": (0, (1, 1))},
]


def _pair(period: int, shared: float, lag: int) -> FactorModel:
    """Two series with equal spectra; ``shared`` of the second's rhythm is the first's, delayed."""
    loadings = np.sqrt([[1.0, 0.0], [shared, 1 - shared]])
    return FactorModel(loadings, [rhythm(period)] * 2, 0.15, lags=[[0, 0], [lag, 0]])


def _steps(count: int) -> str:
    return f"{count} step{'s' * (count != 1)}"


_PAIRS = [
    ("Metal products", "Machinery"),
    ("Building", "Building trades"),
    ("Car dealers", "Furniture"),
    ("Restaurants", "Accommodation"),
    ("Hospitals", "Machinery"),
]


def _waves(x: Floats, keep: str) -> Floats:
    """Return the part of monthly series that is made of slow waves, fast waves or all of them."""
    slow = np.fft.rfftfreq(len(x))[:, None] < 1 / 18
    kept = {"slow": slow, "fast": ~slow, "all": np.ones_like(slow)}[keep]
    return np.fft.irfft(np.fft.rfft(x, axis=0) * kept, len(x), axis=0)


class Industries(Explorer):
    """Do two industries move together, and is it in the slow waves or the fast ones?"""

    _controls = {
        "pair": Choice("Industries", {" and ".join(p): i for i, p in enumerate(_PAIRS)}, 0),
        "keep": Choice(
            "Waves kept",
            {"all": "all", "slow: over 18 months": "slow", "fast: under 18 months": "fast"},
            "all",
        ),
    }
    _height = 2.8

    def _build(self, figure: Figure) -> None:
        self._jobs, self._axes = us_employment(), figure.subplots()
        self._years = self._jobs.index.year + self._jobs.index.month / 12
        self._axes.set(xlim=(1990, 2020), xlabel="year", ylabel="monthly growth in jobs (%)")
        self._axes.yaxis.set_major_locator(MultipleLocator(1))
        self._axes.axhline(0, color="0.85", linewidth=0.8)
        self._traces = [self._line(self._axes, **look, linewidth=1.1) for look in _LOOKS[:2]]
        self._legend = self._live(figure.legend(loc="outside upper center", ncols=2))

    def _update(self, pair: int, keep: str) -> str:
        x = _waves(self._jobs[list(_PAIRS[pair])].to_numpy(), keep)
        for i, name in enumerate(_PAIRS[pair]):
            self._traces[i].set_data(self._years, x[:, i])
            self._legend.texts[i].set_text(name)
        self._axes.set_ylim(min(-1, 1.05 * x.min()), max(1, 1.05 * x.max()))
        return (
            f"{' and '.join(_PAIRS[pair])}, 1990 to 2019. With {keep} waves kept, "
            f"their correlation is {np.corrcoef(*x.T).item(1):z.2f}."
        ).replace("-", "−")


class TwoSeries(Explorer):
    """What do power, coherence and phase each say about two series?"""

    _controls = {
        "period": Slider("Period of the rhythm", [4, 5, 6, 8, 10, 12, 16, 20, 24], 12),
        "shared": Slider("Share of rhythm in common", [k / 10 for k in range(11)], 1.0, "{:.0%}"),
        "lag": Slider("Lag of series 2", range(-6, 7), 2),
        "seed": Button(),
    }
    _height = 3.6

    def _build(self, figure: Figure) -> None:
        panels = figure.subplot_mosaic("xxx;abc", height_ratios=[1, 1.1])
        self._record, power, coherence, phase = (panels[name] for name in "xabc")
        self._record.set(xlim=(0, 96), ylim=(-4, 4), xlabel="time t (steps)", ylabel="value")
        self._traces = [self._line(self._record, **look) for look in _LOOKS[:2]]
        self._powers = [self._line(power, **look) for look in _LOOKS[:2]]
        power.legend(loc="upper right", handlelength=1.8, borderaxespad=0)
        self._coherence = self._line(coherence, **style.line("truth"))
        self._phase = self._line(phase, **style.line("truth"))
        self._no_phase = self._live(phase.text(np.pi / 2, 0, "undefined", ha="center", va="center"))
        power.set(title="Power", ylim=(0, 3.5), ylabel="power")
        coherence.set(title="Squared coherence", ylim=(-0.04, 1.04), yticks=[0, 0.5, 1])
        phase.set(title="Phase", ylim=(-3.4, 3.4), ylabel="radians")
        phase.set_yticks([-np.pi, 0, np.pi], ["−π", "0", "π"])
        self._marks = []
        for axes in (power, coherence, phase):
            style.radian_axis(axes)
            axes.set_xlabel("frequency ω")
            self._marks.append(self._live(axes.axvline(1, color=style.GREY, ls=":", zorder=1)))

    def _update(self, period: int, shared: float, lag: int, seed: int) -> str:
        model = _pair(period, shared, lag)
        # In record 0, independent rhythms happen to keep in step throughout, so start at 1.
        x, f = model.simulate(97, rng=seed + 1), model.spectrum(_OMEGA)
        powers = np.einsum("nii->in", f).real
        coherence = np.abs(f[:, 0, 1]) ** 2 / powers.prod(axis=0)
        phase = np.angle(f[:, 0, 1])
        # Break the curve where it jumps from π to −π, and wherever there is no phase.
        phase[(np.abs(np.diff(phase, prepend=0)) > np.pi) | (coherence == 0)] = np.nan
        for i in (0, 1):
            self._traces[i].set_data(np.arange(len(x)), x[:, i])
            self._powers[i].set_data(_OMEGA, powers[i])
        reach = max(4, np.ceil(np.abs(x).max()))
        self._record.set_ylim(-reach, reach)
        self._coherence.set_data(_OMEGA, coherence)
        self._phase.set_data(_OMEGA, phase)
        self._no_phase.set_visible(not shared)
        for mark in self._marks:
            mark.set_xdata([2 * np.pi / period] * 2)

        there = 2 * (len(_OMEGA) - 1) // period
        start = (
            f"The rhythm repeats about every {period} steps: ω = {times_pi(2 / period)}, the "
            f"dotted line. There the squared coherence is {coherence[there]:.2f}"
        )
        if not shared:
            return f"{start}. The series have nothing in common, so there is no phase."
        half_turns = 1 - (period - 2 * lag) % (2 * period) / period  # in (−1, 1]
        angle = "−" * (half_turns < 0) + times_pi(abs(half_turns))
        lead = f"Series {1 if lag > 0 else 2} leads by {_steps(abs(lag))}."
        return f"{start} and the phase is {angle}. {lead if lag else 'The series are in step.'}"


class Walk(Explorer):
    """How does the Fourier sum pick out one wave, and its timing?"""

    _controls = {
        "cycles": Slider("Cycles of the probe, k", range(1, 13), 3),
        "delay": Slider("Delay of the wave", range(9), 0),
        "noise": Slider("Noise (standard deviation)", [0, 0.1, 0.2, 0.3, 0.4], 0.2),
        "seed": Button(),
    }
    _height = 3.5
    _TIMES = np.arange(64)

    def _build(self, figure: Figure) -> None:
        self._record, plane = figure.subplots(1, 2, width_ratios=[1.4, 1])
        self._record.set(xlim=(-1, 64), ylim=(-3, 3), xlabel="time t (steps)", ylabel="value")
        self._record.set(title="A wave of 4 cycles, with noise", xticks=range(0, 65, 16))
        self._probe = self._line(
            self._record, color=style.GREY, ls="--", label="probe's rightward part"
        )
        self._series = self._line(self._record, color=style.BLUE, marker=".", label="series")
        plane.set(aspect="equal", title="The sum, term by term")
        plane.set(xlabel="real part", ylabel="imaginary part", xlim=(-1, 1), ylim=(-1, 1))
        plane.set(xticks=[0], yticks=[0])
        self._ring = self._line(plane, color=style.GREY, linewidth=0.8, label="radius 0.25")
        for draw in (plane.axhline, plane.axvline):
            draw(0, color="0.85", linewidth=0.8)
        self._path = self._line(plane, color=style.BLUE, linewidth=1)
        self._end = self._line(
            plane, color=style.VERMILION, marker="o", ls="", label="the total, d"
        )
        figure.legend(loc="outside upper center", ncols=4)

    def _update(self, cycles: int, delay: int, noise: float, seed: int) -> str:
        t, n_times = self._TIMES, len(self._TIMES)
        x = np.cos(2 * np.pi * 4 * (t - delay) / n_times)
        x += noise * np.random.default_rng(seed).standard_normal(n_times)
        omega = 2 * np.pi * cycles / n_times
        path = np.cumsum(np.r_[0, x * np.exp(-1j * omega * t)]) / np.sqrt(2 * np.pi * n_times)
        fine = np.linspace(0, n_times - 1, 400)
        self._probe.set_data(fine, np.cos(omega * fine))
        self._series.set_data(t, x)
        # Zoom in on a walk that stays near home, and out on one that leaves.
        farthest = np.abs([path.real, path.imag]).max()
        reach = next((r for r in (0.3, 0.6, 0.9, 1.8) if r > farthest), 1.1 * farthest)
        for line, points in [(self._path, path), (self._end, path[-1:]), (self._ring, CIRCLE / 4)]:
            line.set_data(*xy(points / reach))
        frequency = f"k = {cycles}, or ω = {times_pi(2 * cycles / n_times)}"
        start = f"With {frequency}, and a delay of {_steps(delay)}, the walk"
        if cycles != 4:
            return f"{start} curls back on itself and ends {abs(path[-1]):.2f} from the origin."
        turn = round(np.angle(path[-1], deg=True))
        way = f"{abs(turn)}° {'anticlockwise' if turn > 0 else 'clockwise'} from"
        return (
            f"{start} keeps its direction and ends {abs(path[-1]):.2f} from the origin, "
            f"{way if turn else 'on'} the positive real axis."
        )


class Entries(Explorer):
    """What does each entry of a spectral matrix look like?"""

    _controls = {
        "lag": Slider("Lag of series 2", range(-5, 6), 0),
        "shared": Slider("Series 3's share of rhythm", [k / 5 for k in range(6)], 0.2, "{:.0%}"),
        "frequency": Slider("Frequency ω", [k / 12 for k in range(1, 9)], 2 / 12, times_pi),
    }
    _height = 3.4

    def _build(self, figure: Figure) -> None:
        record, matrix = figure.subplots(1, 2, width_ratios=[1.35, 1])
        record.set(title="One record of three series", xlabel="time t (steps)")
        record.set(xlim=(0, 60), ylim=(-13, 3.5))
        record.set_yticks([0, -5, -10], [look["label"] for look in _LOOKS])
        self._traces = [self._line(record, **look) for look in _LOOKS]
        self._dials = Dials(matrix, "Their spectral matrix at ω")
        for line in self._dials.lines:
            self._live(line)

    def _update(self, lag: int, shared: float, frequency: float) -> str:
        model = trio(lag, shared)
        x, f = model.simulate(61, rng=1), model.spectrum(np.pi * frequency)
        for i, trace in enumerate(self._traces):
            trace.set_data(np.arange(len(x)), x[:, i] - 5 * i)
        self._dials.draw(f)
        return (
            f"At ω = {times_pi(frequency)}, entry (1, 2) has {read_entry(f, 1, 2)}. "
            f"Entry (1, 3) has {read_entry(f, 1, 3)}."
        )
