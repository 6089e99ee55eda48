"""Lesson 00: its exercise on other people's answers, and the claims in its prose."""

import re

import numpy as np
import pytest
from course_contents import ROOT, SOURCES, assert_diagnoses

import specshrink_edu as ss
from specshrink_edu.exercises import lesson00 as exercises
from specshrink_edu.explorers import lesson00 as explorers
from specshrink_edu.plots.lesson00 import whole_problem

TEXT = (ROOT / "notebooks/source/00_start_here.md").read_text(encoding="utf-8")


def looped(x, omega, sign=-1, first=0, scale=lambda n: (2 * np.pi * n) ** 0.5):
    waves = [complex(np.cos(omega * t), sign * np.sin(omega * t)) for t in range(len(x) + 1)]
    return sum(row * waves[t] for t, row in enumerate(x, first)) / scale(len(x))


def test_dft():
    wrong = {
        "minus sign": lambda x, omega: looped(x, omega, sign=1),
        "from 1": lambda x, omega: looped(x, omega, first=1),
        "2π is missing": lambda x, omega: looped(x, omega, scale=np.sqrt),
        "not yet scaled": lambda x, omega: looped(x, omega, scale=lambda n: 1),
        "i is missing": lambda x, omega: (
            sum(row / np.exp(omega * t) for t, row in enumerate(x)) / (2 * np.pi * len(x)) ** 0.5
        ),
        "real part": lambda x, omega: looped(x, omega, sign=0),
    }
    assert_diagnoses(exercises.dft, looped, wrong)


def test_each_control_moves_the_panels_that_the_lesson_says():
    explorer = explorers.TwoSeries()
    panels = {
        "series": explorer._traces[1],
        "power": explorer._powers[1],
        "coherence": explorer._coherence,
        "phase": explorer._phase,
    }

    def moved(**setting):
        before = {name: line.get_ydata() for name, line in panels.items()}
        explorer.set(**setting)
        assert np.allclose(*(line.get_ydata() for line in explorer._powers))
        return {
            name
            for name, line in panels.items()
            if not np.allclose(line.get_ydata(), before[name], equal_nan=True)
        }

    assert moved(lag=-1) == {"series", "phase"}
    assert moved(shared=0.5) == {"series", "coherence"}
    assert moved(seed=1) == {"series"}


@pytest.mark.parametrize(
    ("period", "lag", "phase", "words"),
    [
        (12, 3, 0.5, "π/2. Series 1 leads by 3 steps."),
        (8, -1, -0.25, "−π/4. Series 2 leads by 1 step."),
        (4, 3, -0.5, "−π/2. Series 1 leads by 3 steps."),
    ],
)
def test_the_sentence_agrees_with_an_estimate_from_a_long_record(period, lag, phase, words):
    sentence = explorers.TwoSeries(period=period, shared=0.8, lag=lag)._sentence
    estimate = ss.averaged_periodogram(explorers._pair(period, 0.8, lag).simulate(2**16, 0), 401)
    row = round(2**16 / period)
    assert sentence.endswith(words)
    assert estimate.phase()[row, 0, 1] == pytest.approx(phase * np.pi, abs=0.06)
    stated = float(re.search(r"coherence is (\S+)", sentence)[1])
    assert estimate.squared_coherence()[row, 0, 1] == pytest.approx(stated, abs=0.04)
    assert abs(estimate.power()[:, 0].argmax() / row - 1) < 0.05


def test_with_nothing_in_common_the_opening_record_looks_unrelated():
    first, second = (line.get_ydata() for line in explorers.TwoSeries(shared=0)._traces)
    assert abs(np.corrcoef(first[:-2], second[2:])[0, 1]) < 0.3


def test_only_the_matching_probe_walks_away_and_a_delay_turns_it_clockwise():
    explorer = explorers.Walk(noise=0)

    def end(**settings):
        explorer.set(**settings)
        return complex(*explorer._end.get_xydata()[0]) * 0.25 / max(explorer._ring.get_xdata())

    assert max(abs(end(cycles=k)) for k in range(1, 13) if k != 4) < 1e-12
    assert end(cycles=4) == pytest.approx(32 / np.sqrt(2 * np.pi * 64))
    assert end(delay=4) == pytest.approx(-32j / np.sqrt(2 * np.pi * 64))
    assert "90° clockwise" in explorer._sentence


def test_the_whole_problem_is_as_described_and_is_no_lucky_sample():
    model = ss.FactorModel(np.linspace([1, 0.2], [0.2, 0.8], 20), ss.paper_model().factors, 0.5)
    truth, band = model.spectrum(np.pi / 8), (0.39, 0.395)

    def estimates(seed):
        x = model.simulate(1024, rng=seed)
        averaged = [ss.averaged_periodogram(x, span, band=band) for span in (1, 11)]
        return [each.at(np.pi / 8) for each in [*averaged, ss.ddmse(x, 11, band=band)]]

    errors = np.array([[np.linalg.norm(f - truth) for f in estimates(seed)] for seed in range(40)])
    assert "model.simulate(1024, rng=33), np.pi / 8" in TEXT
    assert (np.diff(errors[33]) < 0).all()
    assert errors[33, 1:] == pytest.approx(np.median(errors, axis=0)[1:], rel=0.1)
    assert 0.3 < ss.ddmse(model.simulate(1024, rng=33), 11, band=band).intensity[0] < 0.7
    shown = estimates(33)
    assert re.findall(r"rank (\d+)", whole_problem(truth, *shown).alt) == ["20", "1", "11", "20"]


def test_the_slow_and_fast_correlations_agree_with_the_periodogram():
    estimate = ss.periodogram(ss.datasets.us_employment()[["Metal products", "Machinery"]], fs=1)
    slow = estimate.frequencies < 1 / 18
    for keep, band, stated in [
        ("all", slow | True, 0.83),
        ("slow", slow, 0.96),
        ("fast", ~slow, 0.54),
    ]:
        total = estimate.matrix[band].sum(axis=0).real
        assert total[0, 1] / np.sqrt(total[0, 0] * total[1, 1]) == pytest.approx(stated, abs=0.01)
        assert explorers.Industries(keep=keep)._sentence.endswith(f"{stated}.")


def test_the_dials_show_the_matrix_that_a_long_record_has():
    rims, _, tips = explorers.Entries(lag=3)._dials.lines
    centres = np.arange(1, 4) - 1j * np.arange(1, 4)[:, None]
    hands = (tips.get_xydata() @ [1, 1j]).reshape(3, 3) - centres
    radii = abs((rims.get_xydata() @ [1, 1j]).reshape(3, 3, -1)[..., 0] - centres)
    x = explorers.trio(lag=3).simulate(12 * 2**13, rng=0)
    estimate = ss.averaged_periodogram(x, 601, band=(np.pi / 6, np.pi / 6))
    assert abs(hands / radii) ** 2 == pytest.approx(estimate.squared_coherence()[0], abs=0.05)
    assert np.angle(hands) == pytest.approx(estimate.phase()[0], abs=0.2)
    assert np.angle([hands[0, 1], hands[1, 0]], deg=True) == pytest.approx([90, -90])


def test_the_table_lists_every_lesson():
    listed = re.findall(r"^\| \[.*\((\w+)\.ipynb\)", TEXT, re.M)
    assert listed == sorted(listed)
    assert {source.stem for source in SOURCES} <= set(listed)


def test_the_help_menu_has_the_entry_that_the_lesson_names():
    plugin = ROOT / "specshrink_edu/jupyter/labextension/static/remoteEntry.js"
    title, entry = re.search(r"\*\*Help ▸ (.+?): (.+?)\*\*", TEXT).groups()
    assert f'TITLE = "{title}"' in plugin.read_text(encoding="utf-8")
    assert f"`${{TITLE}}: {entry}`" in plugin.read_text(encoding="utf-8")
