"""Each student's panel, and the key to its questions, drawn from an id and the course's secret."""

import hmac
from typing import Any

import numpy as np

from ..estimation.checks import Floats
from ..estimation.estimators import averaged_periodogram, ddmse
from .class_list import canonical

NAMES = "ABCDEFGHIJ"
N_TIMES = 2048
_WIDTH = 0.007  # of the cycle's peak, in cycles per step
_COHERENCIES = (0.8, 0.8, 0.56, 0.7)  # the chain's ends, at 0.64, outdo one direct link


def draw_panel(secret: bytes, student_id: str) -> tuple[Floats, dict[str, Any]]:
    """Return the data, rounded as they are released, and the right answer to each question."""
    seed = hmac.digest(secret, canonical(student_id).encode(), "sha256")
    x, truth = _simulate(np.random.default_rng(int.from_bytes(seed)))
    return x, _computed(x) | truth


def _simulate(rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
    """Draw white noises, tie four pairs of them, and add one cycle to them all."""
    x = rng.standard_normal((N_TIMES, len(NAMES)))
    a, b, c, d, e, leader, follower = rng.permutation(len(NAMES))[:7]
    links, lag = [(a, b), (b, c), (d, e), (leader, follower)], int(rng.integers(1, 7))
    for (source, sink), r, delay in zip(links, _COHERENCIES, (0, 0, 0, lag), strict=True):
        x[:, sink] = r * np.roll(x[:, source], delay) + np.sqrt(1 - r**2) * x[:, sink]

    frequency, contrary = rng.uniform(0.07, 0.30), rng.integers(len(NAMES))
    peak = np.exp(-(((np.fft.rfftfreq(N_TIMES) - frequency) / _WIDTH) ** 2) / 4)
    cycle = np.fft.irfft(peak * np.fft.rfft(rng.standard_normal(N_TIMES)))
    loadings = rng.uniform(0.4, 0.6, len(NAMES))
    loadings[contrary] *= -1
    x += np.outer(cycle / cycle.std(), loadings)
    truth = {
        "period": 1 / frequency,
        "contrary": NAMES[contrary],
        "links": sorted("".join(sorted(NAMES[i] + NAMES[j])) for i, j in links),
        "lead": [NAMES[leader], NAMES[follower], lag],
    }
    return np.round(x - x.mean(axis=0), 2), truth


def _computed(x: Floats) -> dict[str, Any]:
    at = 2 * np.pi * 100 / N_TIMES
    narrow, plain = (averaged_periodogram(x, span, band=(at, at)) for span in (5, 11))
    shrunk = ddmse(x, 11, band=(at, at))
    wide = ddmse(x, 41, band=(at, at))
    assert wide.intensity is not None and wide.loadings is not None
    return {
        "eigenvalues": narrow.eigenvalues()[0, :5].tolist(),
        "slopes": wide.loadings[:, 0].tolist(),
        "intensity": float(wide.intensity[0]),
        "conditions": [float(each.condition_number()[0]) for each in (plain, shrunk)],
    }
