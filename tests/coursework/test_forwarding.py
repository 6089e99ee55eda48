"""The practice edition's test tells an answer of one's own from one that is forwarded."""

import functools
import sys
import types
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from course_contents import EXERCISES

import specshrink_edu as ss
from specshrink_edu.coursework import practice
from specshrink_edu.coursework.practice import SAME_JOB, find_exercise, verify
from specshrink_edu.exercises.checker import solution_source

NAMES = [name.removeprefix("lesson") for name in EXERCISES]


def refused(name, function, reason):
    """The function is right, so it is only the forwarding that costs the mark."""
    assert find_exercise(name).grade(function).status == "correct"
    with pytest.raises(AssertionError, match=f"earns no marks.*{reason}"):
        verify(name, function)


def made_from(text):
    namespace = {"np": np, "ss": ss}
    exec(text, namespace)
    return list(namespace.values())[-1]


@pytest.mark.parametrize("name", NAMES)
def test_the_solution_passes_only_when_it_is_written_out(name, monkeypatch):
    exercise = find_exercise(name)
    text = solution_source(exercise)
    verify(name, made_from(text), seed=2008)
    refused(name, lambda *given: exercise.answer(*given), "own answers")
    monkeypatch.setattr(practice, "get_ipython", object)
    refused(name, made_from(text), "text of")
    refused(name, made_from(text.replace("def my_", "def other_")), "text of")


def in_a_thread(f):
    def forward(*given):
        with ThreadPoolExecutor() as pool:
            return pool.submit(f, *given).result()

    return forward


@pytest.mark.parametrize(
    "disguise",
    [
        lambda f: f,
        functools.partial,
        in_a_thread,
        lambda f: lambda d: next(map(f, [d])),
        lambda f: lambda d: np.apply_along_axis(f, 0, d),
        lambda f: types.FunctionType(f.__code__.replace(co_name="mine"), {"np": np}),
    ],
)
def test_no_route_to_the_solution_earns_marks(disguise):
    refused("01.eigenvalue", disguise(find_exercise("01.eigenvalue").answer), "own answers")
    assert sys.getprofile() is None


def test_a_known_mistake_rescaled_earns_nothing():
    mistakes = find_exercise("01.eigenvalue").mistakes
    (mean,) = [f for message, f in mistakes.items() if "do not average" in message]
    refused("01.eigenvalue", lambda d: len(d) * mean(d), "own answers")


def via_ddmse(x, m):
    estimate = ss.ddmse(x, m, detrend=None)
    return estimate.intensity, estimate.matrix


def whole_circle(half, T):
    return np.concatenate([half, half[1 : (T + 1) // 2][::-1].conj()])


def via_span_one(x):
    return whole_circle(ss.averaged_periodogram(x, 1, detrend=None).matrix, len(x))


def via_periodogram(x):
    return whole_circle(ss.periodogram(x, detrend=None).matrix, len(x))


@pytest.mark.parametrize(
    ("name", "function", "reason"),
    [
        ("05.ddmse", via_ddmse, "ss.ddmse"),
        ("01.periodogram", via_periodogram, "ss.periodogram"),
        ("01.periodogram", via_span_one, "ss.averaged_periodogram"),
    ],
)
def test_the_function_that_was_to_be_written_earns_nothing(name, function, reason):
    refused(name, function, reason)


def test_forwarding_is_named_even_if_it_fails():
    with pytest.raises(AssertionError, match=r"earns no marks.*ss\.factor_target"):
        verify("03.target", lambda b, D, market, m: ss.factor_target(b, D))


def test_the_packages_inner_functions_earn_nothing():
    from specshrink_edu.estimation.fourier import power

    refused("01.eigenvalue", lambda d: power(d).sum(), "inner part")


def test_the_rest_of_ss_may_be_used():
    def target(b, D, market, m):
        f00 = ss.averaged_periodogram(market[:, None], m, detrend=None).matrix
        return whole_circle(f00, len(market)) * np.outer(b, b) + np.diag(D)

    def after_looking_round(d):
        estimate = ss.ddmse(ss.paper_model().simulate(64, rng=0), 9)
        ss.kl_divergence(estimate, estimate), estimate.inverse(), ss.datasets, repr(estimate)
        return np.sum(abs(d) ** 2)

    verify("03.target", target)
    verify("01.eigenvalue", after_looking_round)


def test_a_right_answer_that_warns_passes_in_silence(capsys):
    def noisy(d):
        print("nearly there", file=sys.stderr)
        return float(np.vdot(d, d))

    with warnings.catch_warnings(record=True, action="always") as caught:
        verify("01.eigenvalue", noisy)
    assert (caught, capsys.readouterr().err) == ([], "")


def test_the_table_names_real_exercises_and_functions():
    public = [getattr(ss, name) for name in ss.__all__]
    names = set(ss.__all__).union(*(dir(each) for each in public if isinstance(each, type)))
    assert set(SAME_JOB) <= set(NAMES)
    assert set().union(*SAME_JOB.values()) <= names
