"""The data-driven intensity and span, against the best that simulation can find."""

import numpy as np
import pytest

import specshrink_edu as ss


@pytest.mark.parametrize(
    "options",
    [{"kernel": "triangular"}, {"taper": 0.5}, {"kernel": "triangular", "taper": 0.5}],
    ids=str,
)
def test_the_intensity_is_right_for_kernels_and_tapers(options):
    model, rng = ss.paper_model(), np.random.default_rng(0)
    truth = model.spectrum(np.linspace(0, np.pi, 513)).reshape(513, -1)
    sums = np.zeros((4, 513))
    for _ in range(400):
        x = model.simulate(1024, rng)
        f0, f1, shrunk = (
            estimator(x, 19, **options).matrix.reshape(513, -1)
            for estimator in (ss.averaged_periodogram, ss.factor_target, ss.ddmse)
        )
        miss, step, error = f0 - truth, f1 - f0, shrunk - truth
        pairs = [(miss, miss), (miss, step), (step, step), (error, error)]
        sums += [np.vecdot(a, b).real for a, b in pairs]
    # The best intensity at each frequency, chosen on these very runs.
    z = np.clip(-sums[1] / sums[2], 0, 1)
    ratio = sums[3].sum() / np.sum(sums[0] + 2 * z * sums[1] + z**2 * sums[2])
    print(f"{options}: {ratio:.3f} times the best MISE")
    assert ratio < 1.05


@pytest.mark.parametrize("modulus", [0.7, 0.8, 0.9, 0.95])
def test_the_selected_span_is_nearly_the_best_fixed_one(modulus):
    paper, rng = ss.paper_model(), np.random.default_rng(1)
    peak = ss.Factor(ar=[2 * modulus * np.cos(np.pi / 3), -(modulus**2)])
    model = ss.FactorModel(paper.loadings, [peak, ss.Factor()], paper.noise_variance)
    truth = model.spectrum(np.linspace(0, np.pi, 513))
    errors, chosen = [], []
    for _ in range(40):
        x = model.simulate(1024, rng)
        selection = ss.select_span(x)
        estimates = (ss.averaged_periodogram(x, span).matrix for span in selection.spans[:20])
        errors.append([np.sum(abs(estimate - truth) ** 2) for estimate in estimates])
        chosen.append(np.sum(abs(ss.averaged_periodogram(x, selection.span).matrix - truth) ** 2))
    ratio = np.mean(chosen) / np.mean(errors, axis=0).min()
    print(f"modulus {modulus}: {ratio:.2f} times the best fixed span's MISE")
    assert ratio < 1.6


def test_the_likelihood_rule_is_not_fooled_by_a_tapers_leakage():
    loadings = np.random.default_rng(2).uniform(0.3, 1, (12, 2))
    model = ss.FactorModel(loadings, ss.paper_model().factors, 0.3)
    truth, divergences = model.spectrum(np.linspace(0, np.pi, 65)), []
    for seed in range(10):
        x = model.simulate(128, rng=seed)
        f0, f1 = (
            fit(x, 9, taper=0.5).matrix for fit in (ss.averaged_periodogram, ss.factor_target)
        )
        fixed = [z * f1 + (1 - z) * f0 for z in (0.6, 0.7, 0.8, 0.9, 1)]
        chosen = ss.ddmse(x, 9, rule="likelihood", taper=0.5)
        divergences.append([ss.kl_divergence(truth, each) for each in (chosen, *fixed)])
    chosen, *fixed = np.mean(divergences, axis=0)
    assert chosen < 1.1 * min(fixed)
