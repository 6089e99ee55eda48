"""Lesson 06: its exercises on other people's answers, its explorer, and the claims in its prose."""

import contextlib
import io
import re

import nbformat
import numpy as np
import pytest
from course_contents import ROOT, assert_diagnoses
from scipy import stats

import specshrink_edu as ss
from specshrink_edu.exercises import lesson06 as exercises
from specshrink_edu.explorers import lesson06 as explorers


def round_the_circle(estimate, truth, T):
    losses = [np.linalg.norm((estimate - truth)[min(k, T - k)]) ** 2 for k in range(T)]
    return 2 * np.pi * np.mean(losses)


def test_ise():
    def losses(estimate, truth):
        return np.linalg.norm(estimate - truth, axis=(1, 2)) ** 2

    wrong = {
        "0 to π only": lambda e, f, T: losses(e, f).sum() * 2 * np.pi / T,
        "count them once": lambda e, f, T: losses(e, f).sum() * 4 * np.pi / T,
        "right for even T": lambda e, f, T: 2 * np.trapezoid(losses(e, f), dx=2 * np.pi / T),
        "`abs`": lambda e, f, T: (
            2 * np.pi / T * sum(np.sum((e - f)[min(k, T - k)] ** 2) for k in range(T))
        ),
    }
    assert_diagnoses(exercises.ise, round_the_circle, wrong)


def test_the_ise_is_the_one_that_monte_carlo_reports():
    model = ss.paper_model()
    estimate = ss.ddmse(model.simulate(63, rng=0), 7)
    own = exercises.ise.answer(estimate.matrix, model.spectrum(estimate.frequencies), 63)
    study = ss.monte_carlo(model, 63, 7, n_runs=2, progress=False)
    assert own == pytest.approx(study.errors["empirical"][0])


def test_paired():
    wrong = {
        "independent": lambda u, v: (u.mean() - v.mean(), np.hypot(stats.sem(u), stats.sem(v))),
        "ddof=1": lambda u, v: (u.mean() - v.mean(), stats.sem(u - v, ddof=0)),
    }
    assert_diagnoses(exercises.paired, lambda u, v: (u.mean() - v.mean(), stats.sem(v - u)), wrong)


def test_judgement():
    def by_t_tests(u, v, share=0.9, pick=min, middle="Undecided"):
        score = pick(stats.ttest_rel(share * v, u, axis=1).statistic)
        return score, "Supported" if score > 2.58 else "Contradicted" if score < -2.58 else middle

    wrong = {
        "put the 10 %": lambda u, v: by_t_tests(u, v, share=1),
        "weaker claim": lambda u, v: by_t_tests(u, v, share=1 / 1.1),
        "best setting": lambda u, v: by_t_tests(u, v, pick=max),
        "need not be contradicted": lambda u, v: by_t_tests(u, v, middle="contradicted"),
    }
    assert_diagnoses(exercises.judgement, by_t_tests, wrong)
    assert "must be" in exercises.judgement.grade(lambda u, v: (1.0, True)).message
    assert "Return 2 values" in exercises.judgement.grade(lambda u, v: "supported").message
    shown = re.findall(r"\*\*(\w+)", exercises.judgement.picture(by_t_tests).data)
    assert shown == ["Supported", "Undecided", "Contradicted"]


def test_only_shared_records_find_the_winner():
    race = explorers.Race()
    assert re.search(r"take 0.13\d+: undecided", race._sentence)
    race.set(paired=True)
    assert re.search(r"take 0.007\d: the DDMSE wins", race._sentence)
    for n_runs in race._controls["n_runs"].options.values():
        race.set(paired=False, n_runs=n_runs)
        assert race._sentence.endswith("undecided.")


def test_runs_needed():
    def exact(gap, a, b, r):
        return (stats.norm.ppf(0.995) / gap) ** 2 * ((a - b) ** 2 + 2 * a * b * (1 - r))

    wrong = {
        "independent": lambda gap, a, b, r: (2.58 * np.hypot(a, b) / gap) ** 2,
        "enters twice": lambda gap, a, b, r: (2.58 / gap) ** 2 * (a * a + b * b - r * a * b),
        "squared too": lambda gap, a, b, r: 2.58 / gap**2 * (a * a + b * b - 2 * r * a * b),
        "r is the correlation": lambda gap, a, b, r: (2.58 / gap) ** 2 * (a * a + b * b - 2 * r),
    }
    assert_diagnoses(exercises.runs_needed, exact, wrong)


@pytest.fixture(scope="module")
def lesson():
    """The lesson's variables and its printed text, from running the cells that draw nothing."""
    namespace, printed = {}, io.StringIO()
    with contextlib.redirect_stdout(printed):
        for cell in nbformat.read(ROOT / "notebooks/06_monte_carlo.ipynb", as_version=4).cells:
            if cell.cell_type == "code" and not re.match(r"(plots|ex\w+|lesson)\.", cell.source):
                exec(cell.source, namespace)
    return namespace | {"printed": printed.getvalue()}


def per_cent(study, a, b):
    return 100 * (study.mise[a] / study.mise[b] - 1)


def test_the_verdicts_are_those_that_the_prose_discusses(lesson, capsys):
    verdicts = dict(re.findall(r"^(\d+|   \.\.)\. .*\d  (.+)$", lesson["printed"], re.M))
    exceptions = dict.fromkeys(["1", "7", "12", "14"], "contradicted")
    assert len(verdicts) == 15
    assert verdicts == dict.fromkeys(verdicts, "supported") | exceptions | {"4": "undecided"}
    pairs = [(lesson["climb"][name], lesson["climb"]["averaged"]) for name in lesson["others"]]
    lesson["judge"]("parallel", lesson["same"](pairs, margin=0.15))
    assert capsys.readouterr().out.endswith("  supported\n")
    assert pairs[-1][0].mean() / pairs[-1][1].mean() == pytest.approx(0.9, abs=0.02)


def test_pairing_separates_what_the_separate_bars_do_not(lesson):
    study, theory = lesson["study"], 2 * np.pi * np.mean(lesson["trace"] ** 2) / 19
    assert abs(study.mise["averaged"] - theory) < 2 * study.standard_error["averaged"]
    assert 10 * lesson["paired_error"] < -lesson["gap"] < lesson["unpaired_error"]
    assert np.mean(study.errors["empirical"] < study.errors["target"]) > 0.8


def test_what_figures_2_and_3_show(lesson):
    by_sd, by_span = lesson["by_sd"], lesson["by_span"]
    assert per_cent(by_sd[0.25], "target", "averaged") == pytest.approx(-30, abs=2)
    assert per_cent(by_sd[2], "target", "averaged") == pytest.approx(-10, abs=2)
    assert min(by_sd[2].mise[name] / by_sd[0.25].mise[name] for name in lesson["names"]) > 5.8
    for study in (by_sd[0.25], by_sd[0.5], by_span[7]):
        assert 1 < per_cent(study, "empirical", "target") < 2.5
    assert per_cent(by_span[31], "target", "averaged") == pytest.approx(-10, abs=2)
    assert abs(per_cent(by_span[45], "target", "averaged")) < 3
    assert max(by_span[61].mise, key=by_span[61].mise.get) == "target"
    assert per_cent(by_span[61], "empirical", "averaged") == pytest.approx(-10, abs=1.5)
    for study in (*by_sd.values(), *by_span.values()):
        assert -30 < per_cent(study, "empirical", "averaged") < -9
        assert per_cent(study, "empirical", "ddsse") < 0


def test_the_targets_lead_is_lost_more_to_variance_than_to_bias():
    def shares(sd):
        oracle = ss.oracle_risk(ss.paper_model(sd), 1024, 19)
        parts = np.array([oracle.target_variance.sum(), oracle.squared_bias.sum()])
        return parts / oracle.averaged_variance.sum()

    more_variance, more_bias = shares(2) - shares(0.25)
    assert more_variance > 2 * more_bias > 0


def test_runs_accumulate_for_each_setting_with_progress():
    explorer, said = explorers.OwnStudy(), []
    explorer._say = said.append
    levels, gaps = ([bar.get_xdata() for bar in bars] for bars in explorer._bars)
    assert max(bar[0] for bar in levels) < min(bar[2] for bar in levels)
    assert gaps[0][0] > 0
    explorer.set(more_runs=1)
    assert said == [f"Simulating: {done} of 32 runs done…" for done in (8, 16, 24)]
    assert np.ptp(explorer._bars[1][3].get_xdata()) < np.ptp(gaps[3]) / 2
    assert len(set(explorer._errors((1, 13, 5), 1)[0])) == 32
    explorer.set(span=19)
    assert explorer._sentence.startswith("After 8 runs")
    explorer.set(span=13, rival="averaged")
    assert explorer._sentence.startswith("After 32 runs")


def test_the_intervals_are_students():
    values = np.random.default_rng(0).standard_normal((3, 8))
    expected = stats.ttest_1samp(values, 0, axis=1).confidence_interval(0.99)
    np.testing.assert_allclose(explorers._intervals(values)[:, ::2].T, expected)


def test_what_a_study_of_ones_own_shows():
    def errors(sd=1, span=19, n_series=5):
        return np.hstack([explorers._batch(sd, span, n_series, seed) for seed in range(16)])

    def gap(runs):
        return explorers._intervals(runs - runs[2])[3] / runs[2].mean()

    assert gap(errors(sd=0.25))[0] > 0
    assert gap(errors(n_series=10))[2] < gap(errors())[0] < 0
    assert (errors(span=61).mean(axis=1) > errors(span=45).mean(axis=1)).all()
