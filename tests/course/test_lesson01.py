"""Lesson 01: its exercises on other people's answers, and the claims in its prose."""

import re

import numpy as np
from course_contents import assert_diagnoses

import specshrink_edu as ss
from specshrink_edu.exercises import lesson01 as exercises
from specshrink_edu.explorers import lesson01 as explorers


def looped(x, product=lambda d: np.outer(d, d.conj()), scale=2 * np.pi):
    n = len(x)
    waves = [np.exp(-2j * np.pi * k * np.arange(1, n + 1) / n) for k in range(n)]
    return [product(wave @ x) / (scale * n) for wave in waves]


def test_periodogram():
    def no_conjugate(x):
        return [np.outer(d, d) / (2 * np.pi * len(x)) for d in np.fft.fft(x.T).T]

    wrong = {
        "conjugate is missing": no_conjugate,
        "wrong factor": lambda x: looped(x, lambda d: np.outer(d.conj(), d)),
        "2π is missing": lambda x: looped(x, scale=1),
    }
    assert_diagnoses(exercises.periodogram, looped, wrong)


def test_eigenvalue():
    wrong = {"length": lambda d: np.sqrt(np.vdot(d, d)), "conjugate": lambda d: sum(d**2)}
    wrong["each entry first"] = lambda d: sum(d) * sum(d).conjugate()
    correct = lambda d: np.linalg.eigvalsh(np.outer(d, d.conj()))[-1]  # noqa: E731
    assert_diagnoses(exercises.eigenvalue, correct, wrong)


def test_squared_error():
    wrong = {"(27)": lambda f: np.trace(f @ f), "diagonal": lambda f: f.diagonal() @ f.diagonal()}
    wrong["the trace"] = lambda f: sum(f.diagonal().real)
    assert_diagnoses(exercises.squared_error, lambda f: np.outer(*[f.diagonal()] * 2).sum(), wrong)


def test_the_squared_error_formula_agrees_with_simulation():
    model = ss.paper_model()
    estimate = ss.periodogram(model.simulate(2**16, rng=0))
    f = model.spectrum(estimate.frequencies[1:-1])
    errors = np.sum(abs(estimate.matrix[1:-1] - f) ** 2, axis=(1, 2))
    assert abs(np.mean(errors / [exercises.squared_error.answer(each) for each in f]) - 1) < 0.05


def test_the_formula_gives_three_at_the_peak():
    assert round(exercises.squared_error.answer(ss.paper_model().spectrum(np.pi / 2)), 1) == 3.0


def test_the_opening_spokes_are_long_and_well_apart():
    d = np.array([complex(*spoke.get_xydata()[1]) for spoke in explorers.Columns()._spokes[0]])
    assert abs(d).min() > 0.5
    assert abs(np.angle(d[:, None] / d, deg=True))[np.triu_indices(5, 1)].min() > 25


def test_the_picture_of_the_true_matrix_stays_put():
    explorer = explorers.RankOne()
    before = [image.get_array().copy() for image in explorer._images]
    explorer.set(seed=1, n_times=8192)
    assert np.array_equal(explorer._images[0].get_array(), before[0])
    assert not np.allclose(explorer._images[1].get_array(), before[1])


def test_spokes_bunch_at_the_peak():
    def bunching(share):
        ds = [explorers._ordinate(seed, 256, 5, share) for seed in range(12)]
        return np.median([abs(np.mean(d / abs(d))) for d in ds])

    assert bunching(0.5) > max(0.9, bunching(1 / 16))


def test_the_ratio_settles_at_mean_one_and_standard_deviation_one():
    _, ordinates, truth = explorers._first_series(0, 8192)
    ratio = ordinates / truth
    assert abs(ratio.mean() - 1) < 0.05
    assert abs(ratio.std() - 1) < 0.07
    assert abs(np.mean(ratio < 1) - 0.63) < 0.02


def test_the_periodograms_hands_reach_their_rims_and_never_settle():
    explorer = explorers.OneRecord()

    def swing(n_times):
        sentences = [explorer._update(n_times, seed) for seed in range(60)]
        assert all("gives squared coherence 1.00" in sentence for sentence in sentences)
        phases = [re.findall(r"phase (\S+)°", s)[1].replace("−", "-") for s in sentences]
        return np.median(abs(np.array(phases, float) - 60))

    assert 12 < swing(96) < 30
    assert 12 < swing(6144) < 30
