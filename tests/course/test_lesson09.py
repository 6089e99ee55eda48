"""Lesson 09: its exercises on other people's answers, and the claims in its prose."""

import numpy as np
import pytest
from course_contents import assert_diagnoses

import specshrink_edu as ss
from specshrink_edu.exercises import lesson09 as exercises
from specshrink_edu.explorers import lesson09 as explorers

SECTORS = np.arange(18) % 3
MODEL = ss.FactorModel(np.eye(3)[SECTORS], [ss.Factor(ar=[a]) for a in (0.6, 0, -0.6)], 0.5)


def test_left_out():
    def stacked(d, target, z, leave=1, fewer=1):
        each = np.einsum("ki,kj->kij", d, d.conj())
        g = z * target + (1 - z) * (each.sum(axis=0) - leave * each) / (len(d) - fewer)
        return np.mean(np.log(np.linalg.det(g)) + np.einsum("kij,kji->k", np.linalg.inv(g), each))

    def unstarred(d, target, z):
        gs = z * target + (1 - z) * (d.T @ d.conj() - d[:, :, None] * d[:, None].conj()) / (
            len(d) - 1
        )
        return np.mean(
            np.log(np.linalg.det(gs)) + np.einsum("ki,kij,kj->k", d, np.linalg.inv(gs), d)
        ).real

    wrong = {
        "conjugates": unstarred,
        "still in the average": lambda *given: stacked(*given, leave=0, fewer=0),
        "divided by m": lambda *given: stacked(*given, fewer=0),
    }
    assert_diagnoses(exercises.left_out, stacked, wrong)


def test_the_likelihood_rule_minimises_the_exercises_score():
    x = MODEL.simulate(256, rng=0)
    d = np.fft.fft(x, axis=0)[60:69] / np.sqrt(2 * np.pi * 256)
    target, grid = ss.factor_target(x, 9).at(np.pi / 2), np.linspace(0.02, 1, 50)
    best = grid[np.argmin([exercises.my_left_out(d, target, z) for z in grid])]
    assert 0.1 < best < 0.9
    assert abs(ss.ddmse(x, 9, rule="likelihood").intensity[64] - best) < 0.05


def by_sums(x, dft, sectors, scale=1, fit=True):
    """The sector target, with sums as markets and in the reverse order."""
    labels = sorted(set(sectors), reverse=True)
    markets = np.column_stack([x[:, sectors == label].sum(axis=1) for label in labels])
    loadings = np.zeros((len(sectors), len(labels)))
    for i, j in enumerate(map(labels.index, sectors)):
        slope = np.polyfit(markets[:, j], x[:, i], 1)[0]
        loadings[i, j] = slope if fit else 1 / np.sum(sectors == sectors[i])
    return ss.Target(loadings, dft(markets), np.var(x - markets @ loadings.T, axis=0) / scale)


def test_sector_target():
    def rooted(*given):
        target = by_sums(*given)
        return ss.Target(target.loadings, target.factors, target.diagonal**0.5)

    wrong = {
        "standard deviations": rooted,
        "T − 1": lambda x, *rest: by_sums(x, *rest, scale=1 - 1 / len(x)),
        "2π": lambda *given: by_sums(*given, scale=2 * np.pi),
        "0 or 1": lambda *given: by_sums(*given, fit=False),
    }
    assert_diagnoses(exercises.sector_target, by_sums, wrong)


@pytest.mark.parametrize(
    ("function", "phrase"),
    [
        (lambda x, dft, s: (x, x, x), "Return `ss.Target("),
        (lambda x, dft, s: ss.Target(s, dft(x), s), "one column for each sector"),
        (lambda x, dft, s: ss.Target(np.eye(len(s)), x, s), "pass `dft(markets)`"),
        (lambda x, dft, s: ss.Target(np.eye(len(s)), dft(x), np.diag(s)), "one variance"),
    ],
)
def test_a_malformed_target_is_explained(function, phrase):
    assert phrase in exercises.sector_target.grade(function).message


def test_knowing_the_sectors_beats_every_row_of_the_first_table():
    x = MODEL.simulate(256, rng=0)
    mine = ss.shrink(x, 9, lambda x, dft: by_sums(x, dft, SECTORS))
    f = MODEL.spectrum(mine.frequencies)
    means = x @ np.eye(3)[SECTORS]
    rivals = [ss.ddmse(x, 9, means), *(ss.ddmse(x, 9, "pc", n_factors=q) for q in range(1, 7))]
    assert ss.kl_divergence(f, mine) < min(ss.kl_divergence(f, rival) for rival in rivals)
    assert round(ss.kl_divergence(f, mine), 2) == 0.61


def test_taper_cost():
    def by_transform(h):
        return np.sum(abs(np.fft.fft(h**2)) ** 2) / len(h) ** 2

    wrong = {"always 1": lambda h: 1, "inverse": lambda h: 1 / by_transform(h)}
    assert_diagnoses(exercises.taper_cost, by_transform, wrong)
    bell = np.sin(np.pi * (np.arange(64) + 0.5) / 64) ** 2
    assert by_transform(bell / np.sqrt(3 / 8)) == pytest.approx(35 / 18)


def test_the_workshop_reports_the_packages_divergence():
    model = explorers._WORLDS["three sectors"]
    estimate = ss.ddmse(model.simulate(128, rng=0), 9)
    expected = ss.kl_divergence(model.spectrum(estimate.frequencies), estimate)
    assert explorers._scores("three sectors", "empirical", 9, 0)[1, 1] == pytest.approx(expected)


def test_what_to_notice_in_the_workshop():
    def scores(rule):
        """Indexed by kind of data, sample, target and score."""
        worlds = explorers._WORLDS
        return np.array(
            [[explorers._scores(w, rule, 9, seed) for seed in range(6)] for w in worlds]
        )

    usual, likelihood = scores("empirical"), scores("likelihood")
    error, divergence = usual[..., 0], usual[..., 1]
    assert (divergence[:4].argmin(axis=2).T == [1, 2, 3, 0]).all()
    assert (divergence[0, :, 2:].mean(axis=0) > 2.5 * divergence[0, :, 1].mean()).all()
    assert len(set(error[1].argmin(axis=1))) > 1
    assert np.mean(error[1, :, 2] > error[1, :, 1]) > 1 / 3
    assert 0.4 < np.mean(divergence[1, :, 2] / divergence[1, :, 1]) < 0.6
    gain = divergence - likelihood[..., 1]
    assert np.mean(gain > 0) > 0.8
    right = gain[range(4), :, [1, 2, 3, 0]].mean()
    assert gain.mean() > 2 * right
    assert gain.mean() < np.ptp(divergence, axis=2).mean() / 4
    assert (divergence[4].min(axis=1) > 0.9 * divergence[4, :, 0]).all()


@pytest.mark.parametrize("seed", range(3))
def test_what_to_notice_about_lags(seed):
    (true, target, shrunk), intensity, error = explorers._lagged(2, False, seed)
    assert abs(target).max() < 1e-9
    assert np.mean(shrunk[5:64] < true[5:64]) > 0.7
    assert min(intensity[:12].mean(), intensity[-12:].mean()) > intensity[64:192].mean() + 0.2
    unlagged = explorers._lagged(0, False, seed)[2]
    assert unlagged + 0.1 < error < 1
    assert abs(explorers._lagged(2, True, seed)[2] - unlagged) < 0.04


def test_delayed_markets_give_a_complex_target():
    x = ss.FactorModel(np.ones(6), [ss.Factor()], lags=[0, 0, 0, 0, 1, 1]).simulate(256, rng=0)
    markets = np.column_stack([np.roll(x.mean(axis=1), shift) for shift in (-1, 0, 1)])
    assert ss.factor_target(x, 9, markets).phase()[64, 0, 5] > 0.5


def test_lagged_factors():
    def by_svd(R, m, edge=None, top_up=True):
        u, s, vh = np.linalg.svd(R)
        L = u @ np.diag(np.where(s > (edge or (1 + (len(R) / m) ** 0.5) ** 2), s, 0)) @ vh
        return np.where(np.eye(len(R)) * top_up, 1, L)

    wrong = {
        "above 1": lambda R, m: by_svd(R, m, edge=1),
        "L alone": lambda R, m: by_svd(R, m, top_up=False),
    }
    assert_diagnoses(exercises.lagged_factors, by_svd, wrong)


def test_the_exercise_is_the_packages_lagged_factors():
    x = explorers._WORLDS["a lagged factor"].simulate(256, rng=0)
    f = ss.averaged_periodogram(x, 25).at(1)
    scale = np.sqrt(np.outer(f.diagonal(), f.diagonal()))
    packaged = ss.stacked(x, 25, weights={"lagged factors": 1}).at(1)
    np.testing.assert_allclose(packaged, scale * exercises.my_lagged_factors(f / scale, 25))


def test_noise_stays_below_the_edge_and_the_hands_show_the_lag():
    largest = np.array([explorers._eigenpairs(0, 0, seed)[0][0] for seed in range(40)])
    assert np.mean((largest > 2) & (largest < 3)) > 0.9
    assert np.mean(largest > explorers._EDGE) < 0.1
    hands = explorers._eigenpairs(1, 4, 0)[1]
    np.testing.assert_allclose(np.angle(hands, deg=True), [0] * 6 + [-90] * 6, atol=20)


@pytest.mark.parametrize("seed", range(3))
def test_what_the_stacked_estimator_picks_and_where_it_loses(seed):
    weights, scores = zip(*(explorers._stack(w, seed) for w in explorers._WORLDS), strict=True)
    divergence, error = (np.array(scores)[:, :, 1] / np.array(scores)[:, :, 0]).T
    assert weights[0].argmax() == 1
    assert 0.2 < weights[4][1] < weights[0][1] - 0.3
    assert divergence[[1, 2, 4]].max() < 0.75
    assert divergence[3] > 1
    assert error[0] > 1.3
