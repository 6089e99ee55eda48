"""Questions, help buttons and the progress list, worked through their widgets."""

import ipywidgets
import pytest
from bs4 import BeautifulSoup

from specshrink_edu.exercises import Lesson, panel, progress
from specshrink_edu.exercises.lesson01 import eigenvalue, my_eigenvalue


class Page:
    """What a cell published."""

    def __init__(self, root, fallback):
        self.root, self.fallback = root, fallback

    def widgets(self, kind, under=None):
        under = under or self.root
        if under.layout.display != "none":
            yield from [under] * isinstance(under, kind)
            for child in getattr(under, "children", ()):
                yield from self.widgets(kind, child)

    @property
    def buttons(self):
        return {button.description: button for button in self.widgets(ipywidgets.Button)}

    @property
    def text(self):
        html = " ".join(widget.value for widget in self.widgets(ipywidgets.HTML))
        outputs = [
            o["data"]["text/markdown"] for w in self.widgets(ipywidgets.Output) for o in w.outputs
        ]
        return " ".join([BeautifulSoup(html, "html.parser").get_text(" "), *outputs])


@pytest.fixture(autouse=True)
def pages(monkeypatch):
    shown = []
    monkeypatch.setattr(panel, "publish", lambda root, still, *_: shown.append(Page(root, still)))
    monkeypatch.setattr(progress, "_remembered", set())
    monkeypatch.setattr(progress, "watchers", {})
    monkeypatch.setattr(eigenvalue, "_hints_given", 0)
    return shown


def test_a_prediction_binds_and_its_verdict_waits(pages):
    question = Lesson(1).questions["below"]
    Lesson(1).predict("below")
    (page,) = pages
    assert list(page.buttons) == list(question.options)
    page.buttons["Half"].click()
    page.buttons[question.right].click()  # too late
    assert question.why not in page.text
    page.buttons["Show the verdict"].click()
    assert question.why in page.text
    assert "✗ Not so." in page.text
    assert {"✗ Half", f"✓ {question.right}"} <= set(page.buttons)


def test_a_quiz_answers_at_once_and_right_differs_from_wrong_in_words(pages):
    lesson = Lesson(1)
    lesson.quiz()
    lesson.quiz()
    right, wrong, question = pages[0], pages[3], lesson.questions["rank"]
    assert question.why not in right.text
    right.buttons["1"].click()
    wrong.buttons["10"].click()
    assert "✓ Right." in right.text
    assert "✗" not in right.text + "".join(right.buttons)
    assert "✗ Not so." in wrong.text
    assert question.options["10"] in wrong.text


def test_with_no_kernel_the_question_is_legible_and_its_answer_folded(pages):
    question = Lesson(1).questions["below"]
    question.show()
    html = BeautifulSoup(pages[0].fallback["text/html"], "html.parser")
    fold = html.details.extract()
    assert question.why in fold.get_text()
    assert not fold.has_attr("open")
    for text in (html.get_text(), pages[0].fallback["text/plain"]):
        assert all(part in text for part in [question.ask, *question.options])
        assert question.why not in text


def test_hints_come_by_button_and_checking_again_costs_none(pages):
    eigenvalue.check(lambda d: 0)
    assert eigenvalue.hints[0] not in pages[0].text
    pages[0].buttons["Hint"].click()
    eigenvalue.check(lambda d: 0)
    for page in pages:
        assert eigenvalue.hints[0] in page.text
        assert eigenvalue.hints[1] not in page.text
        assert "def my_eigenvalue" not in page.text
    pages[1].buttons["Solution"].click()
    assert "def my_eigenvalue(d):" in pages[1].text
    eigenvalue.check(lambda d: 0, solution=False)
    assert list(pages[2].buttons) == ["Next hint"]


def test_the_lists_follow_what_is_done(pages):
    lesson = Lesson(1)
    lesson.progress()
    lesson.progress(course=True)
    own, course = pages
    eigenvalue.check(lambda d: 0)
    assert "Exercises 0 of 3" in own.text
    eigenvalue.check(my_eigenvalue)
    assert "Exercises 1 of 3" in own.text
    assert "Next: prediction 1." in own.text
    assert "01 · The periodogram 1 of 8" in course.text
    for step in [*lesson.questions, "periodogram", "squared_error"]:
        progress.record("01", step)
    assert "Lesson complete. Then on to lesson 02" in own.text
    assert "Next: lesson 00" in course.text


def test_unknown_names_are_named():
    with pytest.raises(ValueError, match="no lesson 42"):
        Lesson(42)
    with pytest.raises(ValueError, match="no question 'x'; it has 'longer'"):
        Lesson(1).predict("x")
