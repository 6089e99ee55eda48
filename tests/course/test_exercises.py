"""What holds for every exercise, and the checker's messages for code that does not run."""

import numpy as np
import pytest
from course_contents import EXERCISES

import specshrink_edu as ss
from specshrink_edu.exercises import checker
from specshrink_edu.exercises.lesson01 import eigenvalue, my_periodogram, periodogram

every_exercise = pytest.mark.parametrize("name", EXERCISES)


@every_exercise
def test_the_solution_as_shown_passes_by_itself(name):
    exercise, namespace = EXERCISES[name], {"np": np, "ss": ss}
    assert name.split(".")[1] == exercise.name
    assert len(exercise.hints) >= 2
    assert len(exercise.inputs(np.random.default_rng(0))) >= 3
    exec(checker.solution_source(exercise), namespace)
    for seed in range(3):
        exercise.verify(namespace[exercise.answer.__name__], seed)


@every_exercise
def test_each_known_mistake_is_told_apart(name):
    exercise = EXERCISES[name]
    assert len(exercise.mistakes) >= 2
    for message, mistake in exercise.mistakes.items():
        assert exercise.grade(mistake).message == message
        with pytest.raises(AssertionError):
            exercise.verify(mistake, seed=1)


def raises_inside(d):
    return d[99]


@pytest.mark.parametrize(
    ("function", "phrase"),
    [
        (lambda d: None, "Is its `return` missing?"),
        (3.0, "without calling it: `check(my_eigenvalue)`"),
        (lambda: 1, "must take the arguments `(d)`"),
        (raises_inside, "With `d` of shape (3,), your function stopped with IndexError"),
        (raises_inside, "`return d[99]`"),
        (lambda d: abs(d), "should be a single number, and yours is an array of shape (3,)"),
        (lambda d: "3", "must be numeric, and yours is a str"),
        (lambda d: (1, d), "Return one value"),
        (lambda d: np.float64(0) / 0, "NaN or infinity"),
        (lambda d: -np.vdot(d, d), "wrong sign"),
        (lambda d: np.vdot(d, d) / (2 * np.pi), "too small by a factor of exactly 2π"),
        (lambda d: np.vdot(d[:3], d[:3]), "right for 2 of 3 inputs. With `d` of shape (7,)"),
    ],
)
def test_messages(function, phrase):
    feedback = eigenvalue.grade(function)
    assert feedback.status == "wrong"
    assert phrase in feedback.message


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("return ...", "unattempted"),
        ("return ..., ...", "unattempted"),
        ("a, b = ..., 2; return a", "unattempted"),
        ("return np.sum(d * ...)", "unattempted"),
        ("return d.sum(axis=...)", "unattempted"),
        ("return (... * d)[0]", "unattempted"),
        ("d[0] = ...", "unattempted"),
        ("d[..., 0] += ...", "unattempted"),
        ("return sum(... for z in d)", "unattempted"),
        ("return d[...]", "wrong"),
        ("return d[..., None]", "wrong"),
        ("return d[..., len(d) - 1 :]", "wrong"),
        ("d[..., len(d) - 1] += 1", "wrong"),
        ("d[...] = 0", "wrong"),
        ("unused = ...; return np.vdot(d, d)", "correct"),
    ],
)
def test_a_blank_is_told_from_an_index_with_no_source(line, status):
    namespace = {"np": np}
    exec(f"def stub(d):\n    'A docstring ...'\n    {line}", namespace)
    feedback = eigenvalue.grade(namespace["stub"])
    assert feedback.status == status
    assert ("Fill in the blanks" in feedback.message) == (status == "unattempted")
    assert status != "unattempted" or "line 3" in feedback.message


def test_a_blanks_line_is_quoted():
    def stub(d):
        squares = ...
        return squares.sum()

    assert eigenvalue.grade(stub).message.endswith("`squares = ...`")


def test_a_dropped_imaginary_part_is_named():
    assert "imaginary part" in periodogram.grade(lambda x: my_periodogram(x).real).message


def test_changing_the_input_does_not_change_the_verdict():
    def in_place(d):
        d *= d.conj()
        return d.sum()

    assert eigenvalue.grade(in_place).status == "correct"


def test_a_learners_error_text_stays_text():
    def hostile(d):
        raise ValueError("<b>x</b>")

    assert "&lt;b&gt;x&lt;/b&gt;" in eigenvalue.grade(hostile)._repr_html_()


def test_hints_come_one_at_a_time(monkeypatch):
    shown = []
    monkeypatch.setattr(checker, "display", lambda data, raw: shown.append(data["text/markdown"]))
    monkeypatch.setattr(periodogram, "_hints_given", 0)
    for _ in range(4):
        periodogram.hint()
    assert [text.count("**Hint") for text in shown] == [1, 2, 3, 3]
    periodogram.solution()
    assert shown[-1].startswith("```python\ndef my_periodogram(x):\n    T = len(x)")
    assert periodogram.reason in shown[-1]
