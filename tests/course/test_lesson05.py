"""Lesson 05: its exercises on other people's answers, and the claims in its prose."""

import itertools
import re
from functools import partial

import nbformat
import numpy as np
import pytest
from course_contents import ROOT, assert_diagnoses

import specshrink_edu as ss
from specshrink_edu.exercises import checker
from specshrink_edu.exercises import lesson05 as exercises
from specshrink_edu.explorers import lesson05 as explorers

MODEL = ss.paper_model()


def expanded(periodograms, J, D, ddof=0):
    m, f0, common = len(J), periodograms.mean(axis=0), J.mean(axis=0)
    C = (np.einsum("kij,kji", J, periodograms) - m * np.trace(common @ f0)) / (m - ddof)
    return periodograms.var(axis=0, ddof=ddof).sum(), np.linalg.norm(common + D - f0) ** 2, C


def test_moments():
    wrong = {
        "comes later": partial(expanded, ddof=1),
        "lost D": lambda periodograms, J, D: expanded(periodograms, J, 0),
        "changed places": lambda *window: tuple(expanded(*window)[i] for i in (0, 2, 1)),
        "imaginary": lambda periodograms, J, D: expanded(np.real(periodograms), J, D),
    }
    assert_diagnoses(exercises.moments, expanded, wrong)


def test_squared_bias():
    def correct(P, Q, C, G, m):
        return ((m - 1) * G - (P - C) - (Q - C)) / (m - 1)

    wrong = {
        "Divide by m − 1": lambda P, Q, C, G, m: G - P / m - Q / m + 2 * C / m,
        "target as fixed": lambda P, Q, C, G, m: G - P / (m - 1),
        "Do not clip": lambda *moments: np.clip(correct(*moments), 0, None),
    }
    assert_diagnoses(exercises.squared_bias, correct, wrong)


def test_the_estimates_are_unbiased_on_independent_ordinates():
    rng, m, b, D = np.random.default_rng(0), 4, np.array([0.5, 1.5]), np.eye(2)
    f = np.array([[2, 1j], [-1j, 1]])
    found = []
    for d in rng.standard_normal((6000, m, 4)).view(complex) @ np.linalg.cholesky(f / 2).T:
        J = np.outer(b, b) * abs(d.mean(axis=1))[:, None, None] ** 2
        P, G, C = exercises.moments.answer(d[:, :, None] * d[:, None].conj(), J, D)
        gamma = exercises.squared_bias.answer(P, J.var(axis=0).sum(), C, G, m)
        found.append([P / (m - 1), C / (m - 1), gamma])
    gamma = np.sum(abs(np.outer(b, b) * f.mean() + D - f) ** 2)
    expected = [9 / m, abs(b @ f.mean(axis=1)) ** 2 / m, gamma]
    assert np.mean(found, axis=0) == pytest.approx(expected, rel=0.06)


def rolled(x, m, times=1, ddof=1, clip=(0, 1), scale=2 * np.pi, start=None, place=np.diag, keep=1):
    n, market = len(x), x.mean(axis=1, keepdims=True)
    b, squares = np.linalg.lstsq(market, x)[:2]
    D = place(squares) / (scale * n)
    ordinates = np.array([np.outer(d, d.conj()) for d in np.fft.fft(x.T).T]) / (2 * np.pi * n)
    intensities, estimates = [], []
    for k in range(n // 2 + 1):
        window = np.roll(ordinates, (m // 2 if start is None else start) - k, axis=0)[:m]
        J = np.array([b.T @ b * each.mean().real for each in window])
        P, G, C = expanded(window, J, D)
        zeta = np.clip((P - times * C.real) / ((m - ddof) * G), *clip)
        intensities.append(zeta)
        estimates.append(np.mean(window + zeta * (J + keep * D - window), axis=0))
    return intensities, estimates


def test_ddmse():
    wrong = {
        "factor 2": partial(rolled, times=2),
        "not m": partial(rolled, ddof=0),
        "Clip": partial(rolled, clip=(-np.inf, np.inf)),
        "by 2π": partial(rolled, scale=1),
        "every row": partial(rolled, place=np.array),
        "lost D": partial(rolled, keep=0),
        "one-sided": partial(rolled, start=0),
    }
    assert_diagnoses(exercises.ddmse, rolled, wrong)


def test_the_solution_is_the_packages_ddmse():
    cases = [*exercises.ddmse.inputs(np.random.default_rng(1)), (MODEL.simulate(256, rng=0), 19)]
    for x, m in cases:
        package, (intensity, matrices) = ss.ddmse(x, m, detrend=None), exercises.my_ddmse(x, m)
        np.testing.assert_allclose(intensity, package.intensity, atol=1e-10)
        np.testing.assert_allclose(matrices, package.matrix, atol=1e-10)


def test_a_correct_ddmse_is_drawn_over_the_packages(monkeypatch):
    shown = []
    monkeypatch.setattr(checker, "display", shown.append)
    exercises.ddmse.check(partial(rolled, times=2))
    exercises.ddmse.check(rolled)
    (picture,) = shown
    for axes in picture.axes:
        curves = {line.get_label(): line.get_ydata() for line in axes.lines}
        np.testing.assert_allclose(curves["yours"], curves["ss.ddmse"])


def intensity(seed, span, rule):
    return ss.ddmse(explorers._sample(seed), span, rule=rule, detrend=None).intensity


def test_the_explorers_error_is_that_of_the_estimate():
    x, truth = explorers._sample(0), MODEL.spectrum(explorers._OMEGA)
    plain, shrunk = ss.averaged_periodogram(x, 19, detrend=None), ss.ddmse(x, 19, detrend=None)
    ratio = np.sum(abs(shrunk.matrix - truth) ** 2) / np.sum(abs(plain.matrix - truth) ** 2)
    assert explorers._relative_error(0, 19, shrunk.intensity) == pytest.approx(ratio)


def test_the_legend_names_only_the_curves_drawn():
    figure = explorers.Intensity(rule="pooled")._canvas.figure
    (legend,) = [each for each in figure.legends if each.get_visible()]
    assert [text.get_text() for text in legend.texts] == ["pooled", "oracle"]


def test_the_squeezed_axis_holds_every_intensity_in_order():
    values = explorers._squeezed(np.array([-1e9, -10, -0.1, 0, 0.4, 1, 1.1, 1e9]))
    assert (np.diff([-0.8, *values, 1.2]) > 0).all()
    assert list(values[3:6]) == [0, 0.4, 1]


@pytest.mark.parametrize("seed", range(3))
def test_what_to_notice_about_the_rules(seed):
    rules = {rule: intensity(seed, 19, rule) for rule in explorers._RULES}
    oracle, error = (
        ss.oracle_intensity(MODEL, 1024, 19),
        partial(explorers._relative_error, seed, 19),
    )
    assert np.mean(abs(rules["empirical"] - oracle)) > 0.1
    assert np.mean(rules["empirical"] == 1) > 0.15
    assert error(rules["empirical"]) < error(oracle) + 0.05
    assert np.mean(rules["printed"] < 0) > 0.8
    assert error(rules["printed"]) > 2
    assert np.mean(intensity(seed, 7, "corrected") == 0) > np.mean(rules["corrected"] == 0) > 0.02
    assert np.mean(rules["empirical"] == 0) < 0.01
    assert min(rules, key=lambda rule: np.diff(rules[rule]).std()) == "pooled"


def test_pooling_a_wide_span_flattens_the_oracles_humps():
    oracle = ss.oracle_intensity(MODEL, 1024, 91)
    assert np.ptp(intensity(0, 91, "pooled")) < np.ptp(oracle) / 2


def test_the_ddmse_loses_on_some_records():
    errors = [explorers._relative_error(s, 91, intensity(s, 91, "empirical")) for s in range(8)]
    assert np.mean(errors) < 1 < max(errors)


def test_the_sample_covariance_follows_the_spread_more_closely_than_the_plug_in():
    x = MODEL.simulate(2**14, rng=0)
    b = ss.factor_target(x, 1).loadings[:, 0]
    found = []
    for window in ss.periodogram(x).matrix[3716:4476].reshape(40, 19, 5, 5):  # around π/2
        P, _, C = expanded(window, np.outer(b, b) * window.mean(axis=(1, 2), keepdims=True), 0)
        found.append([P - C.real, P - abs(b @ window.mean(axis=(0, 2))) ** 2])
    sample, plug_in = np.std(found, axis=0)
    assert plug_in > 1.5 * sample


def test_the_employment_sentences():
    explorer = explorers.Employment()
    assert "rank 19 of 60: singular" in explorer._sentence
    assert "rank 60 of 60: invertible" in explorer._sentence
    for frequency in (0, 3, 6):
        explorer.set(frequency=frequency)
        assert "rank 18 of 60" in explorer._sentence
    explorer.set(span=59, frequency=0.5)
    assert "singular" in explorer._sentence
    explorer.set(span=61)
    assert "singular" not in explorer._sentence
    assert 1e6 < np.linalg.cond(explorers._estimates(60, 61)[0].at(0.5)) < 1e7
    plain, shrunk = (np.linalg.eigvalsh(e.at(0.5))[-8:] for e in explorers._estimates(60, 19))
    assert shrunk == pytest.approx(plain, rel=0.3)


@pytest.mark.filterwarnings("error")
def test_the_employment_ddmse_is_invertible_at_every_setting():
    controls = explorers.Employment._controls
    for p, m in itertools.product(*(controls[c].options.values() for c in ("n_series", "span"))):
        assert explorers._estimates(p, m)[1].intensity.min() > 0.05
    x, shrunk = explorers._industries().to_numpy(), explorers._estimates(60, 19)[1]
    levels = np.var(x - x.mean(axis=1, keepdims=True) * shrunk.loadings.T, axis=0) / 12
    assert levels.min() > 0
    assert (shrunk.eigenvalues()[:, -1] >= shrunk.intensity * levels.min()).all()


def test_the_intensity_spikes_where_a_window_ends_on_a_seasonal_peak():
    shrunk = explorers._estimates(60, 19)[1]
    off_season = abs(shrunk.frequencies - shrunk.frequencies.round())
    at_the_edge = abs(off_season / shrunk.frequencies[1] - 10) < 1.5
    assert at_the_edge[shrunk.intensity.argsort()[-10:]].all()
    assert at_the_edge.mean() < 0.25
    power = ss.periodogram(explorers._industries(), fs=12).power().sum(axis=1)
    assert power[off_season < 0.05].mean() > 3 * np.median(power)


def test_one_windows_darts_estimate_the_oracles_numbers():
    explorer = explorers.OneWindow()

    def numbers(span, seed):
        """P, C, G, the intensity, and how far the average and the blend miss."""
        sentence = explorer._update(span, True, seed).replace("−", "-")
        return [float(number) for number in re.findall(r"-?\d+\.\d+", sentence)]

    many = np.array([numbers(9, seed) for seed in range(400)])
    V0, V1, K, gamma = 1, 0.25, 0.15, 1
    expected = [8 * V0, 8 * K, V0 + V1 - 2 * K + gamma]
    assert many[:, :3].mean(axis=0) == pytest.approx(expected, rel=0.1)
    assert many[0, 3] == pytest.approx(np.median(many[:, 3]), abs=0.1)
    assert 0.8 < np.mean(many[:, 5] ** 2) / np.mean(many[:, 4] ** 2) < 1  # "little better"
    assert numbers(81, 0)[0] == pytest.approx(many[0, 0], rel=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_a_rough_intensity_keeps_most_of_the_saving(seed):
    oracle, rough = ss.oracle_intensity(MODEL, 1024, 7), intensity(seed, 7, "empirical")
    kept, best = (1 - explorers._relative_error(seed, 7, z) for z in (rough, oracle))
    assert kept > 0.75 * best


def test_the_answer_and_how_firm_it_is():
    def names(span, partial):
        return [name for name, _ in explorers._strongest("ddmse", span, partial)]

    building, metal = "Building & Building trades", "Metal products & Machinery"
    assert (names(19, False).index(metal), names(19, False).index(building)) == (0, 4)
    assert names(19, True)[:3] == [building, "Outpatient care & Nursing homes", metal]
    assert [names(span, True)[0] for span in (9, 13, 25, 41)] == [metal, metal, building, building]
    assert "no inverse" in explorers.Pairs(partial=True, method="averaged")._sentence
    cells = nbformat.read(ROOT / "notebooks/05_ddmse.ipynb", 4).cells
    printed = [o.get("text", "") for cell in cells for o in cell.get("outputs", [])]
    assert "Most directly tied: Building and Building trades (0.013)\n" in "".join(printed)


def test_the_ddmse_finds_a_chain_that_the_average_cannot():
    explorer = explorers.ShrunkChain()

    def right(span, seed):
        sentence = explorer._update(span, seed)
        return [int(n) for n in re.findall(r"gets (\d) of 9", sentence)]

    usual, short = (np.array([right(span, seed) for seed in range(20)]) for span in (11, 5))
    assert (abs(usual[0] - usual.mean(axis=0)) < 0.6).all()
    assert short[0] == 7
    assert round(short.mean()) == 6 > usual[:, 0].mean()


def test_health_care_leads_in_the_slow_waves():
    for span in (13, 19, 41):
        assert explorers._strongest("ddmse", span, True, True)[0][0] == (
            "Outpatient care & Nursing homes"
        )
    first, second, *_ = explorers._strongest("averaged", 63, True, True)
    assert first[0] == "Outpatient care & Nursing homes" and first[1] < 1.1 * second[1]
