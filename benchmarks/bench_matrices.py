"""All the DDMSE's matrices, against no shrinkage at all and against writing the output."""

from collections.abc import Iterator

import numpy as np
from measuring import SPAN, Row, ms, panel, seconds

import specshrink_edu as ss
from specshrink_edu.estimation.checks import Complexes, Floats


def batched_average(x: Floats) -> Complexes:
    n = len(x)
    d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * n * SPAN)
    windows = d[(np.arange(n // 2 + 1)[:, None] + np.arange(SPAN) - SPAN // 2) % n]
    return windows.mT @ windows.conj()


def rows() -> Iterator[Row]:
    x = panel()
    expected = ss.averaged_periodogram(x, SPAN, detrend=None).matrix
    np.testing.assert_allclose(batched_average(x), expected, atol=1e-12)
    ours, plain, write = seconds(
        lambda: ss.ddmse(x, SPAN).matrix,
        lambda: batched_average(x),
        lambda: np.full(expected.shape, 1j),
        rounds=41,
    )
    work = "All DDMSE matrices, T = 4096, p = 64, m = 19"
    for label, against, other, limit in [
        (work, "the averaged periodogram as one batched product", plain, 1),
        ("The same", "only writing the output array", write, 5),
    ]:
        measured = f"{ours / other:.2f}× the time ({ms(ours)} against {ms(other)})"
        yield label, against, f"at most {limit}×", measured, ours <= limit * other
