"""Explorers for lesson 00: what a spectral matrix says."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..plots import style
from ..simulation.models import Factor, FactorModel
from .base import Explorer
from .controls import Button, Slider, times_pi

__all__ = ["TwoSeries", "Walk"]

_OMEGA = np.linspace(0, np.pi, 481)  # holds 2π / period for every period on the slider


def _pair(period: int, shared: float, lag: int) -> FactorModel:
    """Two series with equal spectra; ``shared`` of the second's rhythm is the first's, delayed."""
    a, b = 2 * 0.95 * np.cos(2 * np.pi / period), -(0.95**2)
    innovation_variance = (1 + b) * ((1 - b) ** 2 - a**2) / (1 - b)  # for a rhythm of variance 1
    rhythm = Factor(ar=[a, b], sd=np.sqrt(innovation_variance))
    loadings = np.sqrt([[1.0, 0.0], [shared, 1 - shared]])
    return FactorModel(loadings, [rhythm, rhythm], 0.15, lags=[[0, 0], [lag, 0]])


def _samples(count: int) -> str:
    return f"{count} sample{'s' * (count != 1)}"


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
        self._record.set(xlim=(0, 96), ylim=(-4, 4), xlabel="time t (samples)", ylabel="value")
        looks: list[dict[str, Any]] = [
            {"color": style.BLUE, "label": "series 1"},
            {"color": style.VERMILION, "label": "series 2", "linestyle": (0, (3, 1))},
        ]
        self._traces = [self._line(self._record, **look) for look in looks]
        self._powers = [self._line(power, **look) for look in looks]
        power.legend(loc="upper right", handlelength=1.8, borderaxespad=0)
        self._coherence = self._line(coherence, **style.line("truth"))
        self._phase = self._line(phase, **style.line("truth"))
        self._no_phase = self._live(phase.text(np.pi / 2, 0, "undefined", ha="center", va="center"))
        power.set(title="Power", ylim=(0, 3.5), ylabel="spectral density")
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
            f"The rhythm repeats about every {period} samples: ω = {times_pi(2 / period)}, the "
            f"dotted line. There the squared coherence is {coherence[there]:.2f}"
        )
        if not shared:
            return f"{start}. The series have nothing in common, so there is no phase."
        half_turns = 1 - (period - 2 * lag) % (2 * period) / period  # in (−1, 1]
        angle = "−" * (half_turns < 0) + times_pi(abs(half_turns))
        lead = f"Series {1 if lag > 0 else 2} leads by {_samples(abs(lag))}."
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
        self._record.set(xlim=(-1, 64), ylim=(-3, 3), xlabel="time t (samples)", ylabel="value")
        self._record.set(title="A wave of 4 cycles, with noise", xticks=range(0, 65, 16))
        self._probe = self._line(self._record, color=style.GREY, ls="--", label="probe, cos ωt")
        self._series = self._line(self._record, color=style.BLUE, marker=".", label="series")
        plane.set(xlim=(-2.2, 2.2), ylim=(-2.2, 2.2), aspect="equal", title="The sum, term by term")
        plane.set(xlabel="real part", ylabel="imaginary part", xticks=[-2, 0, 2], yticks=[-2, 0, 2])
        for draw in (plane.axhline, plane.axvline):
            draw(0, color="0.85", linewidth=0.8)
        self._path = self._line(plane, color=style.BLUE, linewidth=1)
        self._end = self._line(
            plane, color=style.VERMILION, marker="o", ls="", label="the total, d"
        )
        figure.legend(loc="outside upper center", ncols=3)

    def _update(self, cycles: int, delay: int, noise: float, seed: int) -> str:
        t, n_times = self._TIMES, len(self._TIMES)
        x = np.cos(2 * np.pi * 4 * (t - delay) / n_times)
        x += noise * np.random.default_rng(seed).standard_normal(n_times)
        omega = 2 * np.pi * cycles / n_times
        path = np.cumsum(np.r_[0, x * np.exp(-1j * omega * t)]) / np.sqrt(2 * np.pi * n_times)
        fine = np.linspace(0, n_times - 1, 400)
        self._probe.set_data(fine, np.cos(omega * fine))
        self._series.set_data(t, x)
        self._path.set_data(path.real, path.imag)
        self._end.set_data(path.real[-1:], path.imag[-1:])
        start = f"With k = {cycles}, or ω = {times_pi(2 * cycles / n_times)}, the walk"
        if cycles != 4:
            return f"{start} curls back on itself and ends {abs(path[-1]):.2f} from the origin."
        turn = round(np.angle(path[-1], deg=True))
        way = f"{abs(turn)}° {'anticlockwise' if turn > 0 else 'clockwise'} from"
        return (
            f"{start} keeps its direction and ends {abs(path[-1]):.2f} from the origin, "
            f"{way if turn else 'on'} the positive real axis."
        )
