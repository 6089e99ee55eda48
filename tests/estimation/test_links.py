"""The test of links, against a literal rewrite and on panels with known links and lags."""

import json
import re
import sys
from pathlib import Path

import literal
import literal_beyond
import numpy as np
import pandas as pd
import planted
import pytest
from numpy.testing import assert_allclose
from scipy.signal import butter, lfilter, sosfilt
from scipy.stats import false_discovery_control

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def signed_lag(net, first="0", second="1"):
    """Return the steps by which the first leads, and the link's row."""
    row = net.to_frame().set_index(["first", "second"]).loc[first, second]
    return (-row.lag if row.leader == second else row.lag), row


@pytest.mark.parametrize("kind", ["partial", "ordinary"])
def test_reference_values(kind, monkeypatch):
    """The file speaks of 29 ordinates, but its values are for 30: 2π · 30 / 60 rounds below π."""
    assert 2 * np.pi * 30 / 60 < np.pi
    module = sys.modules[ss.links.__module__]
    monkeypatch.setattr(module, "_ordinates", lambda *_: np.arange(1, 31))
    folder = Path(__file__).parents[1] / "reference"
    expected = json.loads((folder / "panel_stacked_links.json").read_text())
    net = ss.links(pd.read_csv(folder / "panel.csv"), partial=kind == "partial")
    assert net.p_values[0, 1] == pytest.approx(expected[f"{kind}_p_value_ab"], rel=1e-7)


@pytest.mark.parametrize("band", [None, (0, np.pi)])
def test_the_real_ordinate_at_pi_is_never_tested(band, rng):
    for n in range(26, 130):  # rows left after whitening
        net = ss.links(rng.normal(size=(n + 4, 2)), band, partial=False)
        assert np.array(net.band) * n / (2 * np.pi) == pytest.approx([1, (n - 1) // 2])


@pytest.mark.parametrize("partial", [True, False])
@pytest.mark.parametrize(("n_times", "band"), [(64, (0, np.pi)), (301, (0.4, 2.5))])
def test_literal_rewrite(partial, n_times, band):
    x = literal.panel(0, n_times, 4)
    expected, pairs = literal_beyond.p_values(x, partial, band), np.triu_indices(4, 1)
    net = ss.links(x * [1e-9, -3, 1, 1e12], band, partial, fdr=0.1)
    assert_allclose(net.p_values, expected, rtol=1e-6)
    assert list(net.found[pairs]) == list(false_discovery_control(expected[pairs]) <= 0.1)
    assert (net.found == net.found.T).all() and not net.found.diagonal().any()


@pytest.mark.parametrize("n_runs", [20, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", planted.NOISES[1:])
def test_error_rates_and_power(kind, n_runs, rng):
    ordinary, partial, false_share, found = planted.rates(kind, rng, n_runs)
    print(f"\n| {kind} | {ordinary:.1%} | {partial:.1%} | {false_share:.1%} | {found:.1%} |")
    assert 0.03 <= ordinary <= 0.07 and 0.03 <= partial <= 0.07
    assert false_share <= 0.05 + 2 * 0.07 / np.sqrt(n_runs)  # a run's share has sd 0.07
    assert found >= 0.9


def test_a_drifting_season_makes_false_links_and_the_remedy_works(rng):
    pairs, p_values = np.triu_indices(20, 1), []
    for _ in range(10):
        x = lfilter([1], [1, *[0] * 11, -0.75], rng.normal(size=(720, 20)), axis=0)[360:]
        pasts = np.stack([x[12:-12].T, x[:-24].T], axis=-1)
        left = [
            y - past @ np.linalg.lstsq(past, y)[0] for y, past in zip(x[24:].T, pasts, strict=True)
        ]
        p_values.append(
            [ss.links(y, partial=False).p_values[pairs] for y in (x, np.transpose(left))]
        )
    before, after = np.mean(np.less(p_values, 0.05), axis=(0, 2))
    print(f"\nA drifting season: {before:.1%}, and {after:.1%} after the remedy")
    assert before > 0.3 and 0.03 <= after <= 0.07


@pytest.mark.parametrize("gain", [1, -1])
@pytest.mark.parametrize("lag", [0, 0.5, -1, 3, -10, 30])
@pytest.mark.parametrize("memory", [0, 0.9])  # at 0.9 the two whitening filters differ
def test_planted_lags(lag, gain, memory, rng):
    x = planted.delayed(rng, lag, gain, memory=memory, n_others=2)
    for partial in (True, False):
        estimate, row = signed_lag(ss.links(x, partial=partial))
        assert estimate == pytest.approx(lag, abs=0.1)
        assert row.sign == ("positive" if gain > 0 else "negative")
        assert pd.isna(row.leader) == row.timing.startswith("in step") == (lag == 0)


@pytest.mark.parametrize("lag", [0, 4, -10])
def test_a_narrow_band_tells_only_what_it_can(lag, rng):
    x = planted.delayed(rng, lag)
    assert signed_lag(ss.links(x, (0, 0.3)))[0] == pytest.approx(lag, abs=1.5)
    # Here a negative link, half a period later, fits as well.
    estimate, row = signed_lag(ss.links(x, (2, 2.2)))
    assert np.isnan(estimate) and pd.isna(row.leader) and row.sign == "unknown"
    assert row.timing == "the phase cannot tell who leads"


def test_no_leader_is_named_where_each_leads_the_other(rng):
    e = rng.normal(size=(2048, 2))
    assert signed_lag(ss.links(e + 0.4 * np.roll(e, 3, axis=0)[:, ::-1]))[1].sign == "unknown"


def test_partial_phase_sees_past_a_common_cause(rng):
    x = rng.normal(size=(2048, 3))
    x[:, 1] += 3 * x[:, 2] + 0.7 * np.roll(x[:, 0], 2)
    x[:, 0] += 3 * np.roll(x[:, 2], 1)
    x[:, 1] += 0.7 * 3 * np.roll(x[:, 2], 3)
    assert signed_lag(ss.links(x, partial=False))[0] < 0
    assert signed_lag(ss.links(x))[0] == pytest.approx(2, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("band", "gain", "memory"), [(None, 0.3, 0), (None, 0.15, 0.95), ((1, 1.6), -1, 0)]
)
def test_a_lag_that_is_given_is_seldom_wrong(band, gain, memory, rng):
    wrong = []
    for lag in [0, 1, -3, 10] * 100:
        net = ss.links(planted.delayed(rng, lag, gain, memory=memory), band)
        if net.found[0, 1] and (row := signed_lag(net))[1].sign != "unknown":
            far = abs(row[0] - lag) > 4 * row[1].lag_error or (lag == 0 and pd.notna(row[1].leader))
            wrong.append(far or (row[1].sign == "positive") != (gain > 0))
    print(f"\nBand {band}, gain {gain}: {len(wrong)} of 400 lags given, {sum(wrong)} wrong")
    assert len(wrong) > 200 and np.mean(wrong) <= 0.02


def test_strength_is_the_squared_coherence(rng):
    strength = ss.links(planted.delayed(rng, 0, n_times=4096, n_others=10)).strength
    assert strength[0, 1] == pytest.approx(0.5, abs=0.04) and strength[2:].max() < 0.03


def test_lags_are_in_the_unit_of_fs(rng):
    months = pd.date_range("1950", periods=1024, freq="MS")
    x = pd.DataFrame(planted.delayed(rng, 6, gain=30), months, ["=a", "<b>"])
    net = ss.links(x[::-1], fs="auto")
    assert (net.unit, net.to_frame().timing[0]) == ("year", "=a leads by 0.5 years")
    assert ss.links(x, (0, 50), fs=100).to_frame().lag[0] == pytest.approx(0.06, rel=0.01)


def test_no_links_is_an_empty_table(rng):
    frame = ss.links(rng.normal(size=(200, 3)), fdr=1e-6).to_frame()
    assert frame.empty and {"first", "second", "strength", "leader", "lag"} < set(frame)


def offered_band(message):
    return tuple(map(float, re.search(r"such as band=\((.*?), (.*?)\)", str(message)).groups()))


@pytest.mark.parametrize("band", [(0, 0.01), (0.2011, 0.2012), (0.2, 0.23), (0.49, 9)])
@pytest.mark.parametrize("n_times", [61, 512])
def test_a_narrow_band_is_offered_one_that_works(band, n_times, rng):
    x = rng.normal(size=(n_times, 10))
    with pytest.raises(ValueError, match=r"too narrow.*10 series needs 22") as error:
        ss.links(x, band, fs=1)
    assert ("partial=False" in str(error.value)) == ((n_times, band) == (512, (0.2, 0.23)))
    low, high = ss.links(x, offered_band(error.value), fs=1).band
    assert (high - low) * (n_times - 4) == pytest.approx(21)


def test_a_short_record_is_told_what_would_do(rng):
    x = rng.normal(size=(89, 30))
    with pytest.raises(ValueError, match=r"at least 89 rows, or at most 29 series.*partial=False"):
        ss.links(x[:88])
    assert ss.links(x).partial and ss.links(x[:88, :29]).partial


def test_filtered_series_are_offered_a_band_with_power(rng):
    pairs, p_values = np.triu_indices(24, 1), []
    for _ in range(20):
        x = sosfilt(butter(4, 0.2, output="sos"), rng.normal(size=(1324, 24)), axis=0)[300:]
        with pytest.warns(UserWarning, match="false links") as caught:
            whole = ss.links(x, partial=False)
        offered = ss.links(x, offered_band(caught[0].message), partial=False)
        p_values.append([whole.p_values[pairs], offered.p_values[pairs]])
    in_whole, in_offered = np.mean(np.less(p_values, 0.05), axis=(0, 2))
    print(f"\nLow-passed: {in_whole:.1%}, and {in_offered:.1%} in the band offered")
    assert in_whole > 0.3 and 0.03 <= in_offered <= 0.07


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (lambda e: e[:, 0], {}, "a link needs two"),
        (lambda e: np.c_[e, np.sin(np.arange(99))], {}, "'2' follows exactly from its own past"),
        (lambda e: np.c_[e, e[:, 0]], {"partial": False}, "duplicates"),
        (lambda e: e, {"fdr": 5}, "such as 0.05"),
        (lambda e: e, {"band": (8, 12)}, "check fs"),
    ],
)
def test_refusals(columns, options, message, rng):
    with pytest.raises(ValueError, match=message):
        ss.links(columns(rng.normal(size=(99, 2))), **options)


def test_a_repeated_name_is_refused(rng):
    with pytest.raises(ValueError, match="Two columns are called 'a'"):
        ss.links(pd.DataFrame(rng.normal(size=(200, 3)), columns=["a", "b", "a"]))
