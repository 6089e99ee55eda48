"""The exercise for lesson 00: the discrete Fourier transform."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..estimation.checks import Complexes, Floats
from .checker import Exercise

__all__ = ["dft"]


def _records(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = [((16, 3), np.pi / 4), ((25, 2), 1.0), ((8, 5), 2.5)]
    return [(rng.standard_normal(shape) + 0.5, omega) for shape, omega in cases]


def my_dft(x: Floats, omega: float) -> Complexes:
    T = len(x)
    probe = np.exp(-1j * omega * np.arange(T))
    return probe @ x / np.sqrt(2 * np.pi * T)


def _bare_sum(x: Floats, omega: float) -> Complexes:
    return my_dft(x, omega) * np.sqrt(2 * np.pi * len(x))


dft = Exercise(
    "dft",
    my_dft,
    reason="`probe` holds $e^{-\\mathrm{i}\\omega t}$ for each time. `probe @ x` multiplies row "
    "$t$ of `x` by entry $t$ of `probe` and adds up the rows, which is the sum for every series "
    "at once.",
    hints=[
        "The probe is what multiplies $X_t$ in the formula, and the last blank is the divisor.",
        "In Python the exponent is `-1j * omega * t`, and $\\pi$ is `np.pi`.",
        "The probe is `np.exp(-1j * omega * t)`. Divide the total by `np.sqrt(2 * np.pi * T)`.",
    ],
    inputs=_records,
    mistakes={
        "The minus sign in the exponent is missing. That conjugates d, and would turn every "
        "lead into a lag.": lambda x, omega: my_dft(x, -omega),
        "The i is missing from the exponent, so the probe fades and does not turn. Python writes "
        "i as `1j`.": lambda x, omega: (
            np.exp(-omega * np.arange(len(x))) @ x / np.sqrt(2 * np.pi * len(x))
        ),
        "The sum is right, and not yet scaled. Divide it by √(2πT).": _bare_sum,
        "The 2π is missing: divide by √(2πT), not √T.": (
            lambda x, omega: my_dft(x, omega) * np.sqrt(2 * np.pi)
        ),
        "The square root is missing: divide by √(2πT), not 2πT.": (
            lambda x, omega: _bare_sum(x, omega) / (2 * np.pi * len(x))
        ),
        "You counted time from 1. The first row of `x` is t = 0.": (
            lambda x, omega: my_dft(x, omega) * np.exp(-1j * omega)
        ),
        "That is the real part alone. The probe needs its sine as well as its cosine, and the "
        "result must be stored as complex numbers.": lambda x, omega: my_dft(x, omega).real,
        "`omega` is already in radians per step. The exponent needs no further 2π/T.": (
            lambda x, omega: my_dft(x, 2 * np.pi * omega / len(x))
        ),
        "You added up the series as well as the times. Sum over time only, with `axis=0`.": (
            lambda x, omega: my_dft(x, omega).sum()
        ),
    },
)
