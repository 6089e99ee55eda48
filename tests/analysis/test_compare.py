"""``compare``: its losses, its standard errors, and that held-out rows teach it nothing."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("error")

TWO = ["averaged", "DDMSE"]


def panel(n_times=120, rng=0):
    return pd.DataFrame(ss.paper_model().simulate(n_times, rng=rng), columns=list("abcde"))


def test_losses_and_paired_errors_match_a_literal_rewrite():
    x = panel(128).to_numpy()
    d = np.fft.fft(x[64:] - x[64:].mean(axis=0), axis=0) / np.sqrt(64 * 12)
    estimates = {
        "averaged": ss.averaged_periodogram(x[:64], 9, fs=12),
        "DDSSE": ss.ddsse(x[:64], 9, fs=12),
        "DDMSE": ss.ddmse(x[:64], 9, "pc", fs=12),
        "DDMSE, likelihood": ss.ddmse(x[:64], 9, "pc", "likelihood", fs=12),
        "DDMSE, 3 PCs": ss.ddmse(x[:64], 9, "pc", n_factors=3, residual="smoothed", fs=12),
        "stacked": ss.stacked(x[:64], 9, fs=12),
    }

    def term(f, d):
        return (np.linalg.slogdet(f)[1] + (d.conj() @ np.linalg.inv(f) @ d).real) / 5

    terms = pd.DataFrame(
        {name: [term(e.matrix[k], d[k]) for k in range(1, 32)] for name, e in estimates.items()}
    )
    gaps = terms.sub(terms[terms.mean().idxmin()], axis=0)
    comparison = ss.compare(x, 9, market="pc", fs=12)
    table = comparison.to_frame().drop(columns="note")
    assert list(table.index) == list(estimates)
    np.testing.assert_allclose(table, np.c_[terms.mean(), gaps.mean(), gaps.sem()], atol=1e-9)
    assert comparison.best == terms.mean().idxmin()


def test_by_default_stacked_is_left_to_itself_and_the_rate_is_the_tables():
    x = panel().set_index(pd.date_range("2000-01", periods=120, freq="MS"))
    loss = ss.whittle_loss(ss.stacked(x[:60], fs=12), x[60:])
    assert ss.compare(x[::-1], estimators="stacked", fs="auto").losses == {"stacked": loss}


def test_the_standard_error_is_the_spread_over_other_held_out_rows():
    early = panel(128).to_numpy()
    records = (np.r_[early, panel(128, rng)] for rng in range(1, 61))
    tables = [ss.compare(x, 9, estimators=TWO).to_frame() for x in records]
    gaps = [table.loc["averaged", "loss"] - table.loc["DDMSE", "loss"] for table in tables]
    claimed = np.sqrt(np.mean([table["standard_error"].max() ** 2 for table in tables]))
    assert 0.8 < claimed / np.std(gaps, ddof=1) < 1.35


@pytest.mark.parametrize("season", [{"period": 12}, {"period": 26.5, "harmonics": 2}])
@pytest.mark.parametrize("calls", [1, 2])
def test_held_out_rows_reach_neither_the_fit_nor_the_span(season, calls):
    seen = []

    def spy(x, span, **units):
        seen.append((x, span))
        return ss.ddsse(x, span, **units)

    changed = panel()
    changed.iloc[80:] = 50 + panel(40, rng=1).cumsum().to_numpy() * [1, 10, 100, 1, 1]
    for x in (panel(), changed):
        y = ss.prepare(x, deseason=["a", "b"], standardise=calls == 1, **season)
        y = y if calls == 1 else ss.prepare(y, standardise=True)
        ss.compare(y[list("abcd")], estimators={"spy": spy}, held_out=1 / 3)
    alone = ss.prepare(panel().iloc[:80, :4], deseason=["a", "b"], standardise=True, **season)
    for x, span in seen:
        np.testing.assert_allclose(x, alone, atol=1e-9)
        assert span == seen[0][1]


def test_an_estimator_without_a_loss_says_why_and_the_rest_go_on():
    x = panel()
    comparison = ss.compare(x.sub(x.mean(axis=1), axis=0), 9)
    assert "singular" in comparison.notes["averaged"]
    assert 'market="pc"' in comparison.notes["DDMSE"]
    assert "DDMSE" not in comparison.losses
    assert np.isnan(comparison.to_frame().loc["DDMSE", "behind"])
    assert comparison.notes["DDMSE"] in repr(comparison)
    assert "DDSSE" in comparison.losses

    slow = ss.compare(panel(4000), 999, estimators="DDMSE, likelihood")
    assert slow.verdict() == "No estimator could be scored."
    assert slow.plot().axes[0].texts[0].get_text() == "not scored"
    with pytest.raises(ValueError, match="would take minutes"):
        _ = slow.best


def test_the_verdict_tells_a_clear_win_from_a_close_one():
    x = panel(512)
    assert "DDMSE, by more than two" in ss.compare(x, 9, estimators=TWO).verdict()
    rivals = {"plain": ss.ddmse, "same": ss.ddmse, "other": partial(ss.ddmse, market="pc")}
    comparison = ss.compare(x, 9, estimators=rivals)
    assert comparison.best != "same"
    assert "same" in comparison.verdict().partition("Too close")[2]


def test_the_plot_draws_two_standard_errors_and_keeps_names_as_text():
    comparison = ss.compare(panel(), 19, estimators={"$a_$": ss.ddsse, "DDMSE": ss.ddmse})
    (axes,) = (figure := comparison.plot()).axes
    figure.draw_without_rendering()
    assert comparison.verdict() in figure.alt
    for bar, row in zip(axes.containers, comparison.to_frame().itertuples(), strict=True):
        ends = bar.lines[2][0].get_segments()[0][:, 0]
        np.testing.assert_allclose(ends, row.behind + row.standard_error * np.array([-2, 2]))


@pytest.mark.parametrize(
    ("n_times", "keywords", "message"),
    [
        (12, {}, "12 rows are too few"),
        (64, {"held_out": 50}, "share between 0 and 1"),
        (64, {"span": 8}, "span=7 or span=9"),
        (64, {"span": 9, "band": (4, 5)}, "holds no Fourier frequency"),
        (64, {"estimators": ["ddmse"]}, "Choose one of 'averaged'"),
        (64, {"estimators": {"mine": 3}}, "must be a function"),
        (64, {"market": "median"}, "Choose one of 'mean'"),
    ],
)
def test_what_cannot_work_says_why(n_times, keywords, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.compare(panel(n_times), **keywords)


def test_a_series_that_starts_late_is_not_called_constant():
    x = np.random.default_rng(0).normal(size=(200, 3))
    x[:120, 2] = 0
    with pytest.raises(ValueError, match="'2' does not vary in the first 100 rows"):
        ss.compare(x)
