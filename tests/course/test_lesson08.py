"""Lesson 08: its exercises, its fast path against the package, and the claims in its prose."""

import numpy as np
import pytest
from course_contents import assert_diagnoses
from scipy import linalg, stats

import specshrink_edu as ss
from specshrink_edu.exercises import lesson08 as exercises
from specshrink_edu.explorers import lesson08 as explorers

OMEGA = np.arange(1, 8) * np.pi / 8


def by_eigenvalues(f, g):
    ratios = np.array([linalg.eigvalsh(a, b) for a, b in zip(f, g, strict=True)])
    return np.sum(ratios - np.log(ratios) - 1) / (2 * len(f))


def test_divergence():
    wrong = {
        "KL(g, f)": lambda f, g: by_eigenvalues(g, f),
        "½": lambda f, g: 2 * by_eigenvalues(f, g),
        "imaginary": lambda f, g: by_eigenvalues(f.real, g.real),
        "entry by entry": lambda f, g: by_eigenvalues(
            np.linalg.inv(g) * f, [np.eye(f.shape[1])] * len(f)
        ),
    }
    assert_diagnoses(exercises.divergence, by_eigenvalues, wrong)
    exercises.divergence.verify(ss.kl_divergence)


def by_real_densities(d, f_a, f_b):
    def log_density(spectrum):
        total = 0
        for k, f in enumerate(spectrum):
            law = stats.multivariate_normal(cov=np.block([[f.real, -f.imag], [f.imag, f.real]]) / 2)
            total += law.logpdf(np.hstack([d[:, k].real, d[:, k].imag]))
        return total

    return log_density(f_b) > log_density(f_a)


def test_classifier():
    def nearer(d, f_a, f_b):
        a, b = (np.vecdot(d, np.linalg.solve(f, d[..., None])[..., 0]).real for f in (f_a, f_b))
        return b.sum(axis=1) < a.sum(axis=1)

    wrong = {
        "reversed": lambda d, f_a, f_b: ~by_real_densities(d, f_a, f_b),
        "log-determinants are missing": nearer,
        "transposed": lambda d, f_a, f_b: by_real_densities(d, f_a.mT, f_b.mT),
    }
    assert_diagnoses(exercises.classifier, by_real_densities, wrong)


def test_expected_divergence():
    wrong = {
        "½": lambda p, m: p * m / (m - p) - p,
        "real vectors": lambda p, m: (p * m / (m - p - 1) - p) / 2,
    }
    assert_diagnoses(exercises.expected_divergence, lambda p, m: (p * m / (m - p) - p) / 2, wrong)


def test_the_inverse_is_too_large_by_m_over_m_minus_p():
    z = np.random.default_rng(0).standard_normal((5000, 4, 18)).view(complex) / np.sqrt(2)
    averaged, truth = z @ z.conj().mT / 9, np.tile(np.eye(4), (5000, 1, 1))
    np.testing.assert_allclose(np.linalg.inv(averaged).mean(axis=0), truth[0] * 9 / 5, atol=0.05)
    simulated = ss.kl_divergence(truth, averaged, symmetric=True)
    assert simulated == pytest.approx(exercises.expected_divergence.answer(4, 9), rel=0.03)


@pytest.mark.parametrize(
    ("difference", "p", "m"), [("loadings", 2, 61), ("source", 17, 5), ("timing", 21, 25)]
)
def test_the_fast_path_agrees_with_the_package(difference, p, m):
    trial = explorers._Trial(difference, 3)
    spectra, evidence = trial.spectra(p, m), trial.evidence(p, m)
    estimators = {"ddsse": ss.ddsse, "target": ss.factor_target, "empirical": ss.ddmse}
    estimators |= {"averaged": ss.averaged_periodogram} if m >= p else {}
    assert set(evidence) == {"truth", *estimators}
    truths = [model.spectrum(OMEGA) for model in explorers.classes(difference, p)]
    np.testing.assert_allclose(spectra["truth"], truths, atol=1e-12)
    for name, estimator in estimators.items():
        a, b = (estimator(record[:, :p], m) for record in trial.records)
        expected = [[estimate.at(omega) for omega in OMEGA] for estimate in (a, b)]
        np.testing.assert_allclose(spectra[name], expected, atol=1e-12)
        for clip, fast in zip(trial.clips[::199, :, :p], evidence[name][::199], strict=True):
            excess = ss.whittle_loss(b, clip) - ss.whittle_loss(a, clip)
            assert fast == pytest.approx(len(OMEGA) * p * excess)


def test_accuracy_over_p_and_m():
    def accuracy(name, p, m):
        place = explorers._SERIES.index(p), explorers._SPANS.index(m), explorers._NAMES.index(name)
        return explorers._grid()[place].mean()

    averaged = {p: accuracy("averaged", p, 21) for p in explorers._SERIES if p <= 21}
    assert max(averaged, key=averaged.get) == 9
    assert averaged[21] < 58
    assert np.isnan(accuracy("averaged", 25, 21))
    assert (np.diff([accuracy("truth", p, 21) for p in (2, 5, 9, 13, 21, 33)]) > 0).all()
    for name in ("ddsse", "target", "empirical"):
        assert accuracy(name, 33, 21) > accuracy(name, 13, 21)
    assert accuracy("target", 33, 21) > accuracy("empirical", 33, 21) > 90
    assert accuracy("averaged", 13, 21) < accuracy("averaged", 13, 61)
    assert accuracy("averaged", 13, 61) < accuracy("empirical", 13, 21)


def test_a_nearly_singular_estimate_is_confidently_wrong():
    evidence = explorers._Trial("loadings", 0).evidence(21, 21)
    assert np.median(abs(evidence["averaged"])) > 50 * np.median(abs(evidence["truth"]))
    assert explorers._accuracy(evidence["averaged"]) < 67


@pytest.mark.parametrize(
    ("difference", "best", "gaps"),
    [
        ("loadings", {"target"}, {"target": (4, 6)}),
        ("source", {"empirical", "ddsse"}, {"target": (-44, -38)}),
        ("timing", {"ddsse"}, {"ddsse": (10, 20)}),
    ],
)
def test_no_estimator_wins_all_three(difference, best, gaps):
    trials = explorers.accuracies(difference, 21, 25, n_trials=60)
    del trials["truth"]
    means = {name: values.mean() for name, values in trials.items()}
    leader = trials[max(means, key=means.get)]
    behind = {name: leader - values for name, values in trials.items()}
    assert {name for name, gap in behind.items() if gap.mean() <= 2.58 * stats.sem(gap)} == best
    for name, (low, high) in gaps.items():
        assert low < means[name] - means["empirical"] < high
    assert means["empirical"] > means["averaged"] + 5
    assert (means["target"] < 55) == (difference != "loadings")


def test_the_likelihood_rule_gains_a_little_and_does_not_mend_timing():
    def accuracy(difference, seed):
        trial = explorers._Trial(difference, seed)
        estimates = [ss.ddmse(x[:, :21], 25, rule="likelihood") for x in trial.records]
        spectra = trial.spectra(21, 25)
        spectra["likelihood"] = np.array([[f.at(omega) for omega in OMEGA] for f in estimates])
        trial.spectra = lambda p, m: spectra
        evidence = trial.evidence(21, 25)
        return [explorers._accuracy(evidence[n]) for n in ("empirical", "likelihood", "ddsse")]

    differences = ("loadings", "source", "timing")
    means = np.mean([[accuracy(d, seed) for seed in range(4)] for d in differences], axis=1)
    usual, likelihood, ddsse = means.T
    assert 1 < np.mean(likelihood - usual) < 5
    assert likelihood[-1] < ddsse[-1] - 5


def test_the_target_erases_and_misreads_timing():
    a, b = explorers.classes("timing", 21)
    np.testing.assert_allclose(a.spectrum(OMEGA), b.spectrum(OMEGA).conj(), atol=1e-12)
    x = a.simulate(512, rng=0)
    forwards, backwards = ss.factor_target(x, 25), ss.factor_target(x[::-1], 25)
    np.testing.assert_allclose(forwards.at(1), backwards.at(1), atol=1e-12)
    residuals = x - x.mean(axis=1, keepdims=True) * forwards.loadings.T
    assert residuals[:, 1].var() > 3 * a.noise_variance[1]


def test_the_inflated_residual_level_is_what_costs_the_ddmse_most_on_timing():
    noise, gains = explorers.classes("timing", 21)[0].noise_variance[1], []
    for seed in range(8):
        trial = explorers._Trial("timing", seed)
        spectra, x = trial.spectra(21, 25), trial.records[..., :21]
        f0, f1, shrunk = (spectra[name] for name in ("averaged", "target", "empirical"))
        zeta = ((shrunk - f0)[..., 0, 1] / (f1 - f0)[..., 0, 1]).real
        market = x.mean(axis=2)
        explained = np.vecdot(market, x[..., 1]) ** 2 / np.vecdot(market, market) / 512
        mended = shrunk.copy()
        mended[..., 1, 1] -= zeta * (x[..., 1].var(axis=1) - explained - noise)[:, None] / 2 / np.pi
        trial.spectra = lambda p, m, pair=(shrunk, mended): dict(enumerate(pair))
        gains.append(np.diff([explorers._accuracy(e) for e in trial.evidence(21, 25).values()]))
    assert np.mean(gains) > 7


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        (lambda: explorers.classes("phase", 5), "timing"),
        (lambda: explorers.classes("timing", 34), "too many"),
        (lambda: explorers.accuracies("timing", 5, 8), "span=8"),
        (lambda: explorers.accuracies("timing", 5, 9, 0), "n_trials"),
    ],
)
def test_bad_settings_are_named(call, phrase):
    with pytest.raises(ValueError, match=phrase):
        call()
