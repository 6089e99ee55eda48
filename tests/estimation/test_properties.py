"""What must hold for every estimate, on seeded random panels."""

import literal
import numpy as np
import pytest
from every_estimator import NAMES, run
from numpy.testing import assert_allclose

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("ignore:The intensity is below")
every_estimator = pytest.mark.parametrize("name", NAMES)


def random_cases(name, count=12):
    rng = np.random.default_rng(0)
    for seed in range(count):
        n_times, n_series = rng.integers(16, 70), rng.integers(2, 14)
        options = {
            "detrend": ["mean", "linear", None][seed % 3],
            "kernel": rng.choice(["boxcar", "boxcar", "hann"]),
            "taper": rng.choice([0, 0, 0.3]),
        }
        if name not in ("averaged", "ddsse"):
            options["market"] = rng.choice(["mean", "pc"])
            options["residual"] = rng.choice(["white", "smoothed"])
        yield literal.panel(seed, n_times, n_series), 2 * rng.integers(1, 8) + 1, options


@every_estimator
def test_hermitian_and_positive_with_an_intensity_between_0_and_1(name):
    for x, span, options in random_cases(name):
        estimate = run(name, x, span, **options)
        assert_allclose(estimate.matrix, estimate.matrix.conj().mT, atol=1e-13)
        if name != "printed":
            values = np.linalg.eigvalsh(estimate.matrix)
            assert (values[:, 0] >= -1e-13 * values[:, -1]).all()
            if estimate.intensity is not None:
                assert ((estimate.intensity >= 0) & (estimate.intensity <= 1)).all()


def test_the_printed_rule_is_neither():
    estimate = ss.ddmse(ss.paper_model().simulate(1024, rng=0), 19, rule="printed")
    assert np.mean(estimate.intensity < 0) > 0.68
    assert estimate.eigenvalues().min() < 0


@every_estimator
def test_equivariant_under_permutation_and_a_common_scale(name):
    for x, span, options in random_cases(name, 6):
        order = np.random.default_rng(1).permutation(x.shape[1])
        expected = 9 * run(name, x, span, **options).matrix[:, order][:, :, order]
        moved = run(name, -3 * x[:, order], span, **options).matrix
        assert_allclose(moved, expected, rtol=1e-8, atol=1e-9)


@pytest.mark.parametrize("name", ["averaged", "target", "ddsse", "empirical", "pooled"])
@pytest.mark.parametrize("detrend", ["mean", None])
def test_white_noise_reads_level_at_frequency_zero(name, detrend):
    rng = np.random.default_rng(2)
    powers = [
        run(name, rng.standard_normal((128, 30)), 5, fs=1, detrend=detrend, band=(0, 0)).power()
        for _ in range(100)
    ]
    # Keeping the vanished ordinate in the window would read 0.8.
    assert np.mean(powers) == pytest.approx(1, abs=0.04)


@every_estimator
def test_a_band_changes_no_value(name):
    x = literal.panel(3, 60)
    whole, part = run(name, x, 7, fs=60), run(name, x, 7, fs=60, band=(4, 11))
    assert_allclose(part.frequencies, np.arange(4, 12))
    assert_allclose(part.matrix, whole.matrix[4:12], rtol=1e-12)
    assert_allclose(part.at(7.3), whole.matrix[7], rtol=1e-12)


@pytest.mark.parametrize(("span", "p"), [(1, 4), (3, 6), (5, 5), (9, 4)])
def test_the_rank_is_the_lesser_of_span_and_series(span, p):
    values = ss.averaged_periodogram(literal.panel(4, 64, p), span).eigenvalues()
    ranks = (values > 0).sum(axis=1)
    assert (ranks[span // 2 + 1 : -(span // 2) - 1] == min(span, p)).all()
    assert (ranks[: span // 2 + 1] == min(span - 1, p)).all()


def test_phase_is_positive_for_the_series_that_leads():
    series = np.random.default_rng(5).standard_normal(64)
    estimate = ss.periodogram(np.c_[series, np.roll(series, 1)])
    assert_allclose(estimate.phase()[1:-1, 0, 1], estimate.frequencies[1:-1])


def test_a_target_of_ones_own_can_be_the_papers():
    def paper(x, dft):
        market = x.mean(axis=1, keepdims=True)
        slopes = np.linalg.lstsq(market, x, rcond=None)[0]
        return ss.Target(slopes.T, dft(market), np.mean((x - market @ slopes) ** 2, axis=0))

    x = literal.panel(6)
    for rule in ("empirical", "likelihood"):
        options = {"rule": rule, "fs": 3, "taper": 0.2}
        assert_allclose(ss.shrink(x, 7, paper, **options).matrix, ss.ddmse(x, 7, **options).matrix)
