"""The stacked estimator, against reference values and a literal rewrite."""

import json
import pickle
from pathlib import Path

import literal
import literal_beyond
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import specshrink_edu as ss

REFERENCE = Path(__file__).parents[1] / "reference"


def test_reference_values():
    expected = json.loads((REFERENCE / "panel_stacked_links.json").read_text())
    estimate = ss.stacked(np.loadtxt(REFERENCE / "panel.csv", delimiter=",", skiprows=1), 9)
    assert estimate.weights == pytest.approx(expected["stacked_weights"], abs=1e-8)
    entries = [expected["stacked_entry_aa"], complex(*expected["stacked_entry_ab"])]
    assert_allclose(estimate.matrix[16, 0, :2], entries, atol=1e-8)


@pytest.mark.parametrize(
    ("n_times", "p", "span", "detrend"),
    [(261, 3, 11, "mean"), (64, 12, 5, None), (25, 30, 9, "mean"), (30, 1, 5, "mean")],
)
def test_literal_rewrite(n_times, p, span, detrend):
    x = literal.panel(0, n_times, p)
    weights, matrices = literal_beyond.stacked(x, span, fs=3, demean=bool(detrend))
    estimate = ss.stacked(x, span, fs=3, detrend=detrend)
    assert_allclose(list(estimate.weights.values()), weights, atol=1e-9)
    assert_allclose(estimate.matrix, matrices, atol=1e-9)


@pytest.fixture(scope="module")
def x():
    return pd.DataFrame(literal.panel(3, 64, 4), columns=list("abcd"))


@pytest.fixture(scope="module")
def estimate(x):
    return ss.stacked(x, fs=12)


def test_it_is_an_ordinary_estimate(x, estimate):
    f, inverse = estimate.matrix, np.linalg.inv(estimate.matrix)
    assert type(estimate) is ss.SpectralEstimate and estimate.names == tuple("abcd")
    assert estimate.span == max(9, ss.select_span(x).span) and estimate.intensity is None
    assert_allclose(estimate.at(3), f[16])
    assert_allclose(estimate.power(), np.einsum("nii->ni", f).real)
    assert_allclose(estimate.inverse(), inverse)
    assert_allclose(estimate.logdet(), np.linalg.slogdet(f)[1])
    assert_allclose(estimate.eigenvalues(), np.linalg.eigvalsh(f)[:, ::-1])
    assert_allclose(estimate.condition_number(), np.linalg.cond(f))
    assert_allclose(estimate.phase(), np.angle(f))
    for squared, g in [(estimate.squared_coherence(), f), (estimate.partial_coherence(), inverse)]:
        assert_allclose(squared[:, 0, 1], abs(g[:, 0, 1] ** 2 / g[:, 0, 0] / g[:, 1, 1]))
    held_out = literal.panel(4, 64, 4)
    d = np.fft.fft(held_out, axis=0)[1:32] / np.sqrt(64 * 12)
    terms = estimate.logdet()[1:32] + np.einsum("ni,nij,nj->n", d.conj(), inverse[1:32], d).real
    assert ss.whittle_loss(estimate, held_out) == pytest.approx(terms.mean() / 4)
    assert ss.kl_divergence(estimate, 2 * f) == pytest.approx(2 * (np.log(2) - 0.5))
    bars = estimate.plot().axes[3].patches
    assert [bar.get_width() for bar in bars] == list(estimate.weights.values())
    assert pickle.loads(pickle.dumps(estimate)).weights == estimate.weights


def test_it_is_free_of_units_and_order(x, estimate):
    units = np.array([1e-9, -3, 1, 1e12])
    other = ss.stacked((x * units).iloc[:, ::-1], fs=12)
    assert other.weights == pytest.approx(estimate.weights)
    assert_allclose(other.matrix[:, ::-1, ::-1] / np.outer(units, units), estimate.matrix)


def test_a_band_only_selects(x, estimate):
    assert_allclose(ss.stacked(x, fs=12, band=(3, 4.5)).matrix, estimate.matrix[16:25])


def test_given_weights_pick_out_an_ingredient(x):
    d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * 64)
    expected = literal_beyond.ingredients(d, np.arange(64) > 0, 5, range(33))
    for j, name in enumerate(literal_beyond.NAMES):
        assert_allclose(ss.stacked(x, 5, weights={name: 2}).matrix, 2 * expected[:, j], atol=1e-12)


def test_it_beats_the_ddmse_on_a_common_cause_with_lags():
    rng = np.random.default_rng(0)
    cause = rng.normal(size=520)
    x = np.column_stack([cause[lag : lag + 512] for lag in range(8)]) + rng.normal(size=(512, 8))
    stack, blend = ss.stacked(x[:256], 15), ss.ddmse(x[:256], 15)
    assert max(stack.weights, key=stack.weights.get) == "lagged factors"
    assert ss.whittle_loss(stack, x[256:]) < ss.whittle_loss(blend, x[256:])
    turns = np.exp(1j * np.outer(stack.frequencies, range(8)))
    truth = (turns[:, :, None] * turns[:, None].conj() + np.eye(8)) / (2 * np.pi)
    assert ss.kl_divergence(truth, stack) < 0.8 * ss.kl_divergence(truth, blend)


def halves(x):
    return x.iloc[: len(x) // 2], x.iloc[len(x) // 2 :]


def test_held_out_losses_of_the_shipped_panels():
    fmri = ss.datasets.fmri_regions().iloc[1:-1]
    for x, expected in [(ss.datasets.us_employment(), -2.46), (fmri / fmri.std(ddof=0), -2.55)]:
        train, held_out = halves(x)
        assert ss.whittle_loss(ss.stacked(train), held_out) == pytest.approx(expected, abs=0.01)


def test_it_loses_after_a_spike():
    fmri = ss.datasets.fmri_regions()
    held_out, train = halves(fmri / fmri.std(ddof=0))  # the last scan is a spike
    losses = [ss.whittle_loss(f, held_out) for f in (ss.stacked(train), ss.ddmse(train, 19))]
    assert losses == pytest.approx([-1.56, -1.82], abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "documented"),
    [("one factor", [0.02, 0.15]), ("the paper's", [-0.47, 0.40]), ("lagged", [-0.68, 0.13])],
)
def test_divergence_and_squared_error_against_the_ddmse(name, documented):
    loadings, cause = np.linspace(0.5, 1.5, 15), [ss.Factor(ar=[0.6])]
    model = {
        "one factor": ss.FactorModel(loadings, cause, 1),
        "the paper's": ss.paper_model(),
        "lagged": ss.FactorModel(loadings, cause, 1, lags=np.arange(15) % 5),
    }[name]
    errors = []
    for seed in range(40):
        x = model.simulate(512, rng=seed)
        both = ss.stacked(x, 19), ss.ddmse(x, 19)
        f = model.spectrum(both[0].frequencies)
        errors.append([(ss.kl_divergence(f, g), np.sum(abs(g.matrix - f) ** 2)) for g in both])
    assert_allclose(np.divide(*np.mean(errors, axis=0)) - 1, documented, atol=0.01)


def test_a_season_left_in_is_noticed_and_the_advice_works():
    x = np.random.default_rng(0).normal(size=(240, 4))
    x += 5 * np.sin(np.arange(240) * np.pi / 6)[:, None]
    with pytest.warns(UserWarning, match="inflated.*season.*prepare"):
        assert np.median(ss.stacked(x, fs=1).power()) > 3
    y = ss.prepare(x, deseason=True, period=12)
    assert np.median(ss.stacked(y, fs=1).power()) == pytest.approx(1, abs=0.15)


def test_progress(x, capsys, monkeypatch):
    ss.stacked(x, 9)
    monkeypatch.setattr("specshrink_edu.estimation.stacking._LONG", 0)
    shares = []
    ss.stacked(x, 9, progress=shares.append)
    ss.stacked(x, 9, progress=False)
    assert capsys.readouterr() == ("", "")
    assert len(shares) > 25 and shares == sorted(shares) and shares[-1] == 1
    ss.stacked(x, 9)
    assert "Stacking" in "".join(capsys.readouterr())


@pytest.mark.parametrize("method", [ss.stacked, ss.links])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda x: x.assign(e=32 - 1.8 * x.b), "'e' duplicates column 'b'.*Drop one"),
        (lambda x: x.assign(c=7.0), "'c' is constant.*Drop"),
        (lambda x: x.sub(x.mean(axis=1), axis=0), "sum to zero.*Drop any one"),
        (lambda x: x.sub(x.mean(axis=1), axis=0).round(3) + 25, "or to a constant"),
        (lambda x: x.assign(e=x.a + x.c), "'e' is a weighted sum of '[ac]', '[ac]', .*Drop one"),
        (lambda x: x[:20], "20 rows, too short a record.*Use"),
        (lambda x: x.to_numpy().T, "transpose"),
    ],
)
def test_both_methods_name_what_is_wrong(x, method, spoil, message):
    with pytest.raises(ValueError, match=message):
        method(spoil(x))


@pytest.mark.parametrize(
    ("shape", "options", "message"),
    [
        ((300, 257), {}, "at most 256.*ddmse"),
        ((2100, 256), {}, "1.03 GiB.*band=.*ddmse"),
        ((64, 2), {"span": 3}, "Use span=5"),
        ((64, 2), {"weights": {"lagged": 1}}, "'lagged factors'"),
        ((64, 2), {"weights": {"average": -1}}, "negative"),
    ],
)
def test_refusals(shape, options, message):
    with pytest.raises(ValueError, match=message):
        ss.stacked(np.random.default_rng(0).normal(size=shape), **options)


def test_a_series_with_no_noise_is_explained(x):
    with (
        pytest.warns(UserWarning, match="'e' has almost no power"),
        pytest.raises(ValueError, match="no noise of its own"),
    ):
        ss.stacked(x.assign(e=[1.0, -1.0] * 32))
