"""The assignment's questions can be answered from the data, and cannot be guessed."""

from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from worked_solution import COMPUTED, TESTED, found_out

import specshrink_edu as ss
from specshrink_edu.coursework.answers import check_form, is_right
from specshrink_edu.coursework.panels import NAMES, draw_panel


def panels(size):
    for student in range(size):
        values, key = draw_panel(b"a secret", f"{student:05}")
        yield pd.DataFrame(values, columns=list(NAMES)), key


@pytest.mark.parametrize("size", [3, pytest.param(200, marks=pytest.mark.slow)])
def test_a_sound_analysis_is_right_at_any_reasonable_span(size):
    attempts = [*COMPUTED.items(), *TESTED.items()]
    for span in (19, 101):
        attempts += found_out("averaged_periodogram", span).items()
    for span in (5, "ss.select_span(x).span"):  # the notebook warns against the DDMSE for links
        attempts += [*found_out("ddmse", span).items()][:2]
    wrong = defaultdict(list)
    for student, (x, key) in enumerate(panels(size)):
        variables = {"np": np, "ss": ss, "x": x}
        for name, source in attempts:
            exec(source, variables)
            if not is_right(name, variables, key):
                wrong[student].append(source)
    assert len(wrong) <= 0.01 * size, wrong


def test_the_marking_guides_are_true():
    for x, key in panels(20):
        assert key["conditions"][0] > key["conditions"][1]
        a, b = next(set(u) ^ set(v) for u, v in combinations(key["links"], 2) if set(u) & set(v))
        estimate = ss.averaged_periodogram(x, 101)
        ends = np.s_[:, NAMES.index(a), NAMES.index(b)]
        assert 0.3 < estimate.squared_coherence()[ends].mean() < 0.55
        assert estimate.partial_coherence()[ends].mean() < 0.1


@pytest.mark.slow
def test_no_guess_and_no_neighbour_does_well():
    keys = [key for _, key in panels(200)]
    for name in keys[0]:
        guesses = np.arange(2, 20, 0.05) if name == "period" else [key[name] for key in keys]
        distinct = {repr(guess): guess for guess in guesses}.values()
        best = max(sum(is_right(name, {name: guess}, key) for key in keys) for guess in distinct)
        assert best <= len(keys) / 3, name
    shared = [is_right(name, a, b) for a, b in pairwise(keys) for name in a]
    assert np.mean(shared) < 0.06


def test_ordinary_coherence_gives_the_wrong_links():
    for x, key in panels(3):
        strongest = ss.links(x, partial=False).to_frame().head(4)
        assert not is_right("links", {"links": strongest[["first", "second"]]}, key)


def test_a_panel_depends_on_the_secret_and_the_id():
    first = draw_panel(b"one", "ab1")[0]
    assert np.array_equal(first, draw_panel(b"one", " AB1")[0])
    assert not np.array_equal(first, draw_panel(b"two", "ab1")[0])
    assert not np.array_equal(first, draw_panel(b"one", "ab2")[0])


SLOPES = np.linspace(-0.31234, 1.71234, 10)
KEY = {
    "eigenvalues": [3.14159, 0.012345],
    "slopes": SLOPES.tolist(),
    "intensity": 0.100049,
    "conditions": [812.345, 7.65432],
    "period": 5.0,
    "contrary": "C",
    "links": ["AB", "BC", "DJ", "EF"],
    "lead": ["J", "D", 3],
}
PAIRS = [("B", "A"), ("E", "F"), ("J", "D"), ("B", "C")]
# For each question: right answers, wrong ones, and malformed ones.
ANSWERS = {
    "eigenvalues": (
        [(0.01235, 3.142), np.array([3.14159 + 0j, 0.012345])],
        [[3.14159], [3.14159, 0.0124]],
        [[], [3.14159, 0.012345, 1e-17], np.ones((2, 2))],
    ),
    "slopes": (
        [
            SLOPES[:, None],
            pd.Series(SLOPES, list(NAMES))[::-1],
            dict(zip(NAMES, SLOPES, strict=True)),
        ],
        [SLOPES[::-1], SLOPES * 2047 / 2040],
        [SLOPES[1:], 1.0, SLOPES * 1j],
    ),
    "intensity": ([0.1, np.array([0.100049])], [0.101, 0], [10.0, "0.1", True, [0.1, 0.1]]),
    "conditions": ([(812.3, 7.654)], [(7.654, 812.3)], [812.3, (np.inf, 7.654)]),
    "period": ([5, 4.6, 5.5], [4.5, 5.6], [0.2, 2 * np.pi / 5]),
    "contrary": (["C", " c", np.str_("C")], ["D"], [2, "", "CD", "K"]),
    "links": (
        [PAIRS, {frozenset(pair) for pair in PAIRS}, pd.DataFrame(PAIRS), ["ab", "bc", "dj", "ef"]],
        [[*PAIRS[:3], ("A", "C")]],
        [PAIRS[:3], [*PAIRS, ("A", "C")], [*PAIRS[:3], ("A", "B")], [*PAIRS[:3], "AA"], [(0, 1)]],
    ),
    "lead": (
        [("J", "D", 3), ["j", "d", np.float64(2.98)]],
        [("D", "J", 3), ("J", "D", 2)],
        [("J", "D"), ("D", "J", -3), ("J", "J", 3), "JD3"],
    ),
}


@pytest.mark.parametrize("name", KEY)
def test_answers_are_read_in_any_usual_form(name):
    right, wrong, malformed = ANSWERS[name]
    assert all(is_right(name, {name: answer}, KEY) for answer in right)
    assert not any(is_right(name, {name: answer}, KEY) for answer in wrong)
    for answer in [*malformed, None, ..., np.nan, print]:
        with pytest.raises(AssertionError, match=f"`{name}` must be .* Yours is"):
            check_form(name, {name: answer})
    with pytest.raises(AssertionError, match="Not answered yet"):
        check_form(name, {})
