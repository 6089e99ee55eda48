"""The paper's equations, written plainly, against the tuned arithmetic that the package runs."""

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose

import specshrink_edu as ss
from specshrink_edu.estimation import paper

TAU = 2 * np.pi


# The tuned code takes another road for few series, for many, and for many with a long span.
@pytest.mark.filterwarnings("ignore:The intensity is below")
@pytest.mark.parametrize(("n_times", "p", "m"), [(48, 4, 7), (37, 12, 5), (40, 33, 13), (9, 2, 9)])
def test_each_equation_gives_what_the_package_does(n_times, p, m):
    x = literal.panel(p, n_times, p)
    fast = ss.ddmse(x, m, rule="corrected", detrend=None)
    raw = ss.periodogram(x, detrend=None).matrix
    averaged = ss.averaged_periodogram(x, m, detrend=None).matrix
    structured = ss.factor_target(x, m, detrend=None).matrix
    fit = fast._fit  # in which the transform is not yet divided by √(2π)

    market = x.mean(axis=1, keepdims=True)
    d, d0, b = paper.dft(x), paper.dft(market)[:, 0], paper.slopes(x, market)
    levels = paper.residual_levels(paper.residuals(x, market, b))
    for k in range(n_times // 2 + 1):
        around = (k + np.arange(m) - m // 2) % n_times
        window = paper.periodogram(d[around])
        f0, f1 = paper.average(window), paper.target(b, np.mean(abs(d0[around]) ** 2), levels)
        r = paper.covariance(b, d0[around] @ d[around].conj() / m)
        zeta = paper.intensity(paper.spread(window), r, paper.gap(f1, f0), 1 / m)
        for equation, plain, tuned in [
            (2, d[k], fit.d[k + m // 2] / np.sqrt(TAU)),
            (3, window[m // 2], raw[k]),
            (5, f0, averaged[k]),
            (18, f1, structured[k]),
            (31, paper.spread(window), fit.moments.spread[k] / TAU**2),
            (33, r, abs(fit.cross_spectra[k].sum() / TAU) ** 2),
            (34, paper.gap(f1, f0), fit.moments.gap[k] / TAU**2),
            (36, zeta.clip(0, 1), fast.intensity[k]),
            (37, paper.ddmse(x, k, m), fast.matrix[k]),
        ]:
            assert_allclose(tuned, plain, rtol=1e-9, atol=1e-12, err_msg=f"({equation}), k = {k}")


def test_the_equations_that_the_package_calls_by_hand():
    market = np.array([[1.0], [-1], [2], [0]])
    x = np.column_stack([2 * market, [1, 1, 3, 1]])
    b = paper.slopes(x, market)
    assert_allclose(b, [[2], [1]])
    assert_allclose(paper.residual_levels(paper.residuals(x, market, b)), [0, 6 / (4 * TAU)])
    assert paper.intensity(10.0, 4.0, 3.0, 1 / 5) == pytest.approx(0.4)
    assert paper.intensity(10.0, 4.0, 0.0, 1 / 5) == 0
