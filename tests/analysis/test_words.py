"""The advice and the finding, on tables whose truth is planted."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import specshrink_edu as ss
from specshrink_edu.analysis import advise, finding
from specshrink_edu.analysis.advice import seasonal_peaks

pytestmark = pytest.mark.filterwarnings("error")


def noise(n_times, n_series=5):
    return np.random.default_rng(0).standard_normal((n_times, n_series))


def test_each_warning_has_its_own_cause():
    x, t = noise(240), np.arange(240)[:, None]
    cases = {
        "Trend": x + 0.03 * t,
        "Mixed units": x * [1, 1, 1, 1, 15],
        "Season": x + 1.5 * np.cos(np.pi * t / 6),
        "Spike: row 17": x + 8 * (t == 17),
        "No variation: e": x * [1, 1, 1, 1, 0] + 0.1,
        "Redundant: e": np.c_[x[:, :4], x[:, 0] - x[:, 1]],
        "The series sum to zero": x - x.mean(axis=1, keepdims=True),
        "Shape": x[:4],
    }
    for start, values in cases.items():
        (note,) = advise(pd.DataFrame(values, columns=list("abcde")), 12)
        assert note.startswith(start)
    in_step = noise(5000, 1) + 0.1 * noise(5001)[1:]
    for stationary in (ss.paper_model().simulate(240, rng=0), in_step):
        assert advise(pd.DataFrame(stationary, columns=list("abcde")), 12) == []


def test_daily_data_are_checked_for_a_yearly_season():
    days = pd.date_range("2001", periods=2000)
    x = pd.DataFrame(
        noise(2000) + np.cos(2 * np.pi * np.arange(2000) / 365.25)[:, None] * 1.5, days
    )
    (note,) = advise(x)
    assert note.startswith("Season of 365.25 rows: 5 series")
    assert advise(ss.prepare(x, deseason=True, period=365.25)) == []


def planted():
    """A chain a → b → c; d and e, which are unrelated, and their total; and a loner."""
    x = pd.DataFrame(noise(600, 7), columns=[*"abcde", "total", "loner"])
    x["b"] += x["a"].shift(2, fill_value=0)
    x["c"] -= x["b"]
    x["total"] += x["d"] + x["e"]
    return x.set_index(pd.date_range("2001", periods=600))


def words(x, pair, partial=True):
    direct = ss.links(x, fdr=0.001, fs="auto") if partial else None
    return finding(ss.links(x, partial=False, fdr=0.001, fs="auto"), direct, pair)


@pytest.mark.parametrize(
    ("pair", "pattern"),
    [
        (
            ("b", "a"),
            r"are linked.* same direction, and a leads by (2|1.9)\S* days.* is direct",
        ),
        (("b", "c"), "are linked.* opposite directions, and are in step.* is direct"),
        (("a", "c"), "are linked.* no direct link was found after allowing for the other 5"),
        (("d", "e"), "No link was found between d and e.* Yet one appears"),
        (("a", "loner"), "No link was found .* Nor was one"),
    ],
)
def test_each_kind_of_pair_gets_its_own_answer(pair, pattern):
    answer, evidence, overall, limits = words(planted(), pair)
    tests = evidence.split("Partial")
    assert ["strength" in each for each in tests] == [
        "are linked" in answer,
        bool(re.search("is direct|Yet", answer)),
    ]
    assert re.search(pattern, answer)
    assert "sign turns" not in answer
    assert "Of 21 pairs" in overall
    assert "links were found in 5, and direct links in 5." in overall
    assert "0.1 % of the links found are chance" in limits


def test_each_test_gives_its_own_lead_and_error():
    x = planted()
    for text, partial in zip(words(x, ("a", "b"))[1].split("Partial"), (False, True), strict=True):
        links = ss.links(x, partial=partial, fs="auto").to_frame().set_index(["first", "second"])
        said = re.search(r"a leads by (\S+) days \(standard error (\S+)\)", text).groups()
        expected = links.loc[("a", "b"), ["lag", "lag_error"]].tolist()
        assert [float(each) for each in said] == pytest.approx(expected, rel=0.05)


def test_a_unit_of_time_without_a_name_is_given_in_rows():
    def answer(**rate):
        return finding(ss.links(planted(), partial=False, **rate), pair=("a", "b"))[0]

    rows = re.search(r"a time unit is 160 rows, so that is (\S+) rows", answer(fs=160))[1]
    assert float(rows) == pytest.approx(2, abs=0.1)
    assert "time unit" not in answer() + answer(fs="auto")


def test_a_total_that_turns_a_sign_round_is_pointed_out():
    x = planted()[["a"]].assign(b=planted()["a"] + planted()["d"])
    x["total"] = x["a"] + x["b"] + 0.3 * planted()["loner"]
    assert "their total, leave that out" in words(x, ("a", "b"))[0]


def test_no_more_is_claimed_than_was_tested():
    x = planted()
    answer, _, overall, _ = words(x, ("a", "c"), partial=False)
    assert "due to the other 5 series was not tested" in answer
    assert "direct" not in overall
    answer, evidence, limits = words(x[["a", "loner"]], ("a", "loner"), partial=False)
    assert answer == "No link was found between a and loner."
    p_value = ss.links(x[["a", "loner"]], partial=False).p_values[0, 1]
    assert evidence == f"Ordinary coherence: p = {p_value:.2g}."
    assert limits.startswith("A link that was not found may exist")
    with pytest.raises(ValueError, match="partial=False"):
        finding(ss.links(x))
    with pytest.raises(ValueError, match="pair='z' is not known"):
        words(x, ("a", "z"))


@pytest.mark.parametrize("echo", [0, 0.6])
def test_a_season_that_drifts_earns_a_caution_and_a_fixed_one_does_not(echo):
    x = noise(600, 20)
    for t in range(20, 600):
        x[t] += echo * x[t - 20]
    x[:, 1] += x[:, 0]  # the one true link
    y = ss.prepare(x + 3 * np.cos(np.pi * np.arange(600) / 10)[:, None], deseason=True, period=20)
    ordinary = ss.links(y, partial=False)
    added = finding(ordinary, x=y)[len(finding(ordinary)) :]
    assert (ordinary.found.sum() // 2 > 10) == bool(echo)
    assert len(added) == bool(echo)
    assert all(re.search("season of 20 rows.* 20 series.* lesson 07", each) for each in added)


def test_lesson_07s_remedy_lifts_the_caution():
    def surprises(series):
        past = np.column_stack([series[12:-12], series[:-24]])
        return series[24:] - past @ np.linalg.lstsq(past, series[24:])[0]

    jobs = ss.datasets.us_employment()
    flat = pd.DataFrame(np.apply_along_axis(surprises, 0, jobs.to_numpy()), jobs.index[24:])
    assert "season of 12 rows" in seasonal_peaks(jobs)[0]
    assert seasonal_peaks(flat) == []


def test_the_manuals_example_runs(capsys):
    page = (Path(__file__).parents[2] / "docs/analysis.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0], {})
    assert "realcons leads by" in capsys.readouterr().out
