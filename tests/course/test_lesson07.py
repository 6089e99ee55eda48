"""Lesson 07: its exercises on other people's answers, and the claims in its prose."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest
from course_contents import ROOT, assert_diagnoses
from scipy import stats

import specshrink_edu as ss
from specshrink_edu.exercises import lesson07 as exercises
from specshrink_edu.explorers import lesson07 as explorers

FS = 1 / 1.89


@pytest.fixture(scope="module")
def lesson():
    """The variables of the lesson's own cells, bar those that only draw."""
    text = (ROOT / "notebooks/source/07_real_panels.md").read_text(encoding="utf-8")
    variables = {}
    for cell in re.findall(r"```{code-cell}\n(.*?)```", text, re.S):
        if not re.match(r":tags:|explorers\.|plots\.|lesson\.|ss\.compare", cell):
            exec(cell, variables)
    return SimpleNamespace(**variables)


def by_traces(g, x, power=-1, scale=2 * np.pi, first=1):
    n, p = x.shape
    d = np.fft.rfft(x.T).T
    inside = [k for k in range(first, len(g)) if 2 * k < n or first == 0]
    products = [np.linalg.matrix_power(g[k], power) @ np.outer(d[k], d[k].conj()) for k in inside]
    fit = np.trace(products, axis1=1, axis2=2) / (scale * n)
    return np.mean(np.log(np.linalg.eigvalsh(g[inside])).sum(axis=1) + fit) / p


def test_whittle_loss():
    wrong = {
        "needs the inverse": lambda g, x: by_traces(g, x, power=1),
        "2π is missing": lambda g, x: by_traces(g, x, scale=1),
        "Leave both out": lambda g, x: by_traces(g, x, first=0),
        "wrong side": lambda g, x: by_traces(g.conj(), x),
    }
    assert_diagnoses(exercises.whittle_loss, by_traces, wrong)


@pytest.mark.parametrize("n_times", [64, 65])
def test_the_exercise_is_the_packages_loss(n_times):
    train, test = np.split(ss.paper_model().simulate(2 * n_times, rng=0), 2)
    estimate = ss.ddmse(train, 9)
    loss = exercises.whittle_loss.answer(estimate.matrix, test)
    assert loss == pytest.approx(ss.whittle_loss(estimate, test))


def coherence(f):
    return abs(f * f.T) / abs(np.outer(f.diagonal(), f.diagonal()))


def by_regression(f):
    result = np.eye(len(f))
    for pair in map(list, itertools.permutations(range(len(f)), 2)):
        rest = [k for k in range(len(f)) if k not in pair]
        slopes = np.linalg.solve(f[rest][:, rest], f[rest][:, pair])
        result[*pair] = coherence(f[pair][:, pair] - f[pair][:, rest] @ slopes)[0, 1]
    return result


def test_partial_coherence():
    wrong = {
        "Invert f first": coherence,
        "entry by entry": lambda f: coherence(f**-1),
        "square root": lambda f: by_regression(f) ** 0.5,
    }
    assert_diagnoses(exercises.partial_coherence, by_regression, wrong)


def test_shared_source():
    wrong = {
        "ordinary": lambda p, s: coherence(s + np.eye(p))[0, 1],
        "alone": lambda p, s: np.linalg.inv(s + np.eye(p))[0, 1] ** 2,
    }
    assert_diagnoses(
        exercises.shared_source, lambda p, s: by_regression(s + np.eye(p))[0, 1], wrong
    )


def test_trends_fake_coherence_and_units_decide_the_variance(lesson):
    def output_with_population(x):
        return ss.averaged_periodogram(x[["realgdp", "pop"]], 15).squared_coherence()[:, 0, 1]

    with pytest.warns(UserWarning, match="leakage"):
        assert output_with_population(lesson.levels).min() > 0.97
    assert output_with_population(lesson.changes).mean() < 1.5 / 15
    share = lesson.changes.var() / lesson.changes.var().sum()
    assert share["realinv"] == pytest.approx(0.5, abs=0.05)
    assert share["pop"] < 0.001
    rates = lesson.levels[1:]
    assert (rates["tbilrate"] - rates["infl"] - rates["realint"]).abs().max() < 0.011


def test_the_dft_of_a_line():
    d = np.fft.fft(np.arange(20))[1:] / np.sqrt(2 * np.pi * 20)
    omega = 2 * np.pi * np.arange(1, 20) / 20
    np.testing.assert_allclose(d, np.sqrt(20 / (2 * np.pi)) / (np.exp(-1j * omega) - 1))


def test_the_excess_loss_agrees_with_simulation():
    model = ss.paper_model()
    x = model.simulate(4096, rng=0)
    f = model.spectrum(2 * np.pi * np.arange(2049) / 4096)
    at_truth = exercises.whittle_loss.answer(f, x)
    for c, excess in [(10, 1.40), (0.1, 6.70)]:
        assert exercises.whittle_loss.answer(c * f, x) - at_truth == pytest.approx(excess, rel=0.04)


def test_spans(lesson):
    assert sorted(lesson.size.argsort()[-2:]) == [0, 249]
    assert ss.select_span(lesson.jobs).span == 11
    assert ss.select_span(lesson.jobs, [51, 57, 63, 81]).span == 63
    fmri = ss.select_span(lesson.fmri)
    assert fmri.span == 17
    assert np.ptp(fmri.losses[(fmri.spans >= 15) & (fmri.spans <= 33)]) < 0.05 * np.ptp(fmri.losses)


def comovement(estimator, span, frequency):
    frequencies, matrices, mean = explorers._comovement(estimator, span)
    k = abs(frequencies - frequency).argmin()
    return mean[k], matrices[k]


def test_comovement(lesson):
    slow, matrix = comovement("empirical", 11, 0.2)
    assert slow == pytest.approx(1 / 3, abs=0.02)
    assert comovement("empirical", 11, 1.5)[0] < 0.02
    assert comovement("ddsse", 11, 0.2)[0] / slow == pytest.approx(0.5, abs=0.08)
    assert comovement("averaged", 5, 1.5)[0] == pytest.approx(1 / 5, abs=0.03)
    assert comovement("empirical", 11, 0.1)[0] > comovement("averaged", 11, 0.1)[0] + 0.05
    names = lesson.jobs.columns
    apart = {"Petroleum, coal", "Utilities", *names[48:53], *names[57:]}
    assert set(names[matrix.mean(axis=1).argsort()[:10]]) == apart
    assert (names[48], names[57]) == ("Private education", "Federal government")
    for span, has_bump in [(11, True), (61, False)]:
        trough, season = (comovement("empirical", span, each)[0] for each in (0.75, 1))
        assert (season > trough) == has_bump


def shared(estimator, span, partial=True):
    return set.intersection(
        *explorers._strongest(explorers._strengths(estimator, span, partial), 20)
    )


def test_network(lesson):
    links = shared("empirical", 17)
    assert abs(len(links) - 15) <= 1
    pairs = lesson.fmri.columns.to_numpy()[explorers._PAIRS[list(links)]]
    assert sum(left[1:] == right[1:] for left, right in pairs) >= 4
    assert [len(shared("averaged", span)) for span in (29, 61)] == [3, 7]
    assert np.median(explorers._strengths("averaged", 29, True)) == pytest.approx(0.5, abs=0.05)
    assert abs(len(shared("ddsse", 17)) - len(links)) <= 2
    assert len(links) / 2 < len(shared("brain", 17) & links)
    assert len(shared("brain", 17)) <= len(links)
    for span in (17, 29):
        assert len(shared("averaged", span, False)) > len(shared("empirical", span, False))
    assert lesson.fmri.corrwith(lesson.brain).abs().max() < 0.2


def against_ddmse(contest, rival):
    """The rival's loss less the DDMSE's, in standard errors."""
    return stats.ttest_rel(contest.terms[rival], contest.terms["DDMSE"]).statistic


def test_the_ddsse_wins_where_power_is_far_from_flat(lesson):
    assert 0 < against_ddmse(lesson.contests["jobs"], "DDSSE") < 2
    assert against_ddmse(lesson.contests["fMRI"], "DDSSE") < -2
    assert against_ddmse(lesson.contests["fMRI, 0.01 to 0.1 Hz"], "DDSSE") < -2
    power = ss.averaged_periodogram(lesson.regions, 11).power().mean(axis=1)
    assert power[:20].mean() > 3 * power[-60:].mean()


def test_the_likelihood_rule_is_no_cure_all(lesson):
    assert against_ddmse(lesson.contests["fMRI, 0.01 to 0.1 Hz"], "likelihood") < -2
    assert against_ddmse(lesson.contests["fMRI"], "likelihood") > 2
    x, high = lesson.regions[:124], {"fs": FS, "band": (0.2, FS / 2)}
    values = ss.averaged_periodogram(x, 19, **high).eigenvalues()
    assert (values[:, :5].sum(axis=1) > 0.95 * values.sum(axis=1)).all()
    assert ss.ddmse(x, 19, rule="likelihood", **high).intensity.max() < 0.02


def test_shared_monthly_means_flatter_the_ddmse(lesson):
    rivals = {name: lesson.entrants[name] for name in ("DDMSE", "target alone")}
    leaky = ss.compare(ss.prepare(lesson.jobs, standardise=True), estimators=rivals)
    assert against_ddmse(lesson.contests["jobs"], "target alone") < 0
    assert against_ddmse(leaky, "target alone") > 2


def test_p_values():
    def by_beta(d, lost=1, measure=by_regression):
        return stats.beta.sf(measure(d.conj().T @ d), 1, len(d) - d.shape[1] + lost)

    wrong = {
        "one too small": lambda d: by_beta(d, lost=0),
        "Invert the average": lambda d: by_beta(d, measure=coherence),
    }
    assert_diagnoses(exercises.p_values, by_beta, wrong)


@pytest.mark.parametrize(("partial", "power"), [(False, 20), (True, 2)])
def test_chance_follows_the_lessons_law(partial, power):
    values = np.array([explorers._by_chance(21, partial, seed) for seed in range(300)])
    assert stats.kstest((1 - values[:, 0]) ** power, "uniform").pvalue > 0.01
    assert np.mean((1 - values) ** power < 0.05) == pytest.approx(0.05, abs=0.01)
    assert (np.ptp(values[0]) > 0.8) == partial


def test_what_the_test_finds_in_each_panel():
    def counts(data, partial):
        p_values, found = explorers._tested(data, partial)
        by_hand = np.sort(p_values) <= 0.05 * np.arange(1, 1771) / 1770
        assert found.sum() == np.flatnonzero(by_hand).max(initial=-1) + 1
        return np.sum(p_values < 0.05), found.sum()

    assert counts("shuffled", False) == (80, 0)
    assert counts("real", False)[1] > 1000
    assert counts("real", True)[1] == 3
    assert 70 < counts("scrambled", False)[1] < 130
    assert counts("scrambled", True)[0] > 1.3 * 0.05 * 1770
    assert counts("scrambled", True)[1] == counts("shuffled", True)[1] == 0


def test_flattening_the_seasonal_peaks_all_but_stops_the_false_links(lesson):
    d = np.fft.rfft(lesson.flattened, axis=0)
    turns = np.exp(2j * np.pi * np.random.default_rng(0).random((5, *d.shape)))
    nets = [ss.links(np.fft.irfft(d * turn, axis=0), partial=False) for turn in turns]
    before = explorers._tested("scrambled", False)[1].sum()
    assert np.mean([net.found.sum() // 2 for net in nets]) < before / 50


def test_five_of_the_brains_six_strongest_links_join_twins(lesson):
    strongest = ss.links(lesson.fmri).to_frame().head(6)
    assert sum(strongest["first"].str[1:] == strongest["second"].str[1:]) == 5


def test_a_long_lag_hides_a_link_in_wide_windows_and_fakes_another():
    def found(p, seed):
        x = np.random.default_rng(seed).standard_normal((356, p))
        x[:, 1:3] = np.roll(x[:, :1], 4, axis=0) + 0.5 * x[:, 1:3]
        return ss.links(x).found[[0, 1], [1, 2]]

    wide, narrow = (np.sum([found(p, seed) for seed in range(10)], axis=0) for p in (60, 10))
    assert wide.tolist() == [0, 10]
    assert narrow[0] == 10
