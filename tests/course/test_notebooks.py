"""The stored notebooks agree with their source, and each lesson has all its parts."""

import inspect
import re
import runpy
from itertools import pairwise

import nbformat
import numpy as np
import pytest
from course_contents import EXERCISES, ROOT, SOURCES

from specshrink_edu.exercises import Lesson

read_source = runpy.run_path(str(ROOT / "tools/build_notebooks.py"))["read_source"]


def over(sources):
    return pytest.mark.parametrize("source", sources, ids=lambda s: f"lesson{s.name[:2]}")


every_lesson = over(SOURCES)
teaching_lessons = over([source for source in SOURCES if not source.name.startswith("10")])


def stored(source):
    return nbformat.read(ROOT / "notebooks" / f"{source.stem}.ipynb", as_version=4)


def of_lesson(members, source):
    return [each for name, each in members.items() if name.startswith(f"lesson{source.name[:2]}")]


def test_every_notebook_has_a_source():
    assert sorted(p.stem for p in ROOT.glob("notebooks/*.ipynb")) == [s.stem for s in SOURCES]


@every_lesson
def test_the_notebook_was_built_from_its_source(source):
    def cells(notebook):
        return [(c.id, c.cell_type, c.source, c.metadata) for c in notebook.cells]

    assert cells(stored(source)) == cells(read_source(source)), "Run tools/build_notebooks.py"


@every_lesson
def test_outputs_are_readable_without_a_kernel(source):
    notebook = stored(source)
    assert "widgets" not in notebook.metadata
    for cell in (c for c in notebook.cells if c.cell_type == "code"):
        assert cell.execution_count is not None
        for output in cell.outputs:
            assert output.output_type != "error"
            assert output.get("name") != "stderr", output.text
            assert not any("widget" in kind for kind in output.get("data", {}))
            if "image/png" in output.get("data", {}):
                assert len(output.metadata["image/png"]["alt"]) > 20


@every_lesson
def test_folds_render_everywhere(source):
    text = source.read_text(encoding="utf-8")
    assert text.count("<details>") == text.count("</details>") == text.count("</summary>\n\n")
    # Sphinx reads neither maths nor Markdown inside a summary.
    assert not [s for s in re.findall("<summary>(.*?)</summary>", text) if set(s) & set("$`")]


@every_lesson
def test_links_lead_to_lessons(source):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", source.read_text(encoding="utf-8"))
    assert links
    assert set(links) <= {f"{each.stem}.ipynb" for each in SOURCES}


def first_reading(source):
    """The stored cells before "Going further"."""
    for cell in stored(source).cells:
        cell.source, heading, _ = cell.source.partition("## Going further")
        yield cell
        if heading:
            return


def marks(cells, kind):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    found = [output.get("metadata", {}).get("specshrink_edu", {}) for output in outputs]
    return [mark[kind] for mark in found if kind in mark]


def count_words(text):
    hidden = r"<details>.*?</summary>|```.*?```|\$\$.*?\$\$|\$[^$]*\$|`[^`]*`|\]\([^)]*\)"
    text = re.sub(r"</summary>.*?</details>", "</summary>", text, flags=re.S)
    return sum(
        bool(re.search(r"\w", word)) for word in re.sub(hidden, " ", text, flags=re.S).split()
    )


def words_between_pictures(source):
    """Count what a first reading reads, questions included, outside maths, code and folds."""
    stretches = [0]
    for cell in first_reading(source):
        if cell.cell_type == "markdown":
            stretches[-1] += count_words(cell.source)
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                stretches.append(0)
            elif "question" in output.get("metadata", {}).get("specshrink_edu", {}):
                stretches[-1] += count_words(output.data["text/plain"])
    return stretches


def test_words_are_counted_outside_maths_code_and_folds():
    fold = "<details><summary>no</summary>\n\nnot these\n</details>"
    assert count_words(f"## One $a + b$ two\n$$\nx y\n$$\n{fold} `a b` - [three four](x y)") == 4


@every_lesson
def test_pictures_come_early_and_often(source):
    stretches = words_between_pictures(source)
    assert stretches[0] <= 250, stretches
    assert max(stretches) < 500, stretches
    assert sum(stretches) <= 1700, stretches


@teaching_lessons
def test_there_is_something_to_move(source):
    shown = marks(first_reading(source), "explorer")
    assert len(shown) >= (2 if source.name[:2] in ("01", "02", "03", "04", "05", "07") else 1)


@every_lesson
def test_the_progress_list_holds_the_steps_of_a_first_reading_in_order(source):
    lesson, cells = Lesson(int(source.name[:2])), list(first_reading(source))
    asked, checked = ([m[3:] for m in marks(cells, kind)] for kind in ("question", "check"))
    predictions = [name for name in asked if lesson.questions[name].is_prediction]
    quiz = [name for name in asked if name not in predictions]
    assert lesson._steps == {"Prediction": predictions, "Exercise": checked, "Quiz question": quiz}
    assert len({*asked, *checked}) == len(asked) + len(checked)
    assert lesson.number in marks(cells, "progress")
    assert {m[3:] for m in marks(stored(source).cells, "question")} == set(lesson.questions)


@every_lesson
def test_a_prediction_stands_directly_above_its_picture(source):
    cells = stored(source).cells
    followers = [b for a, b in pairwise(cells) if a.source.startswith("lesson.predict(")]
    assert followers
    for cell in followers:
        assert any("image/png" in o.get("data", {}) for o in cell.get("outputs", [])), cell.source


@every_lesson
def test_no_lesson_asks_for_a_line_to_be_uncommented(source):
    assert not re.search(r"\.(hint|solution)\(\)", source.read_text(encoding="utf-8"))


@teaching_lessons
def test_each_exercise_has_a_stub_that_does_not_pass_and_a_check(source):
    exercises, cells = of_lesson(EXERCISES, source), read_source(source).cells
    derivations = sum(exercise.derivation for exercise in exercises)
    first = source.name.startswith("00")
    assert len(exercises) - derivations >= (1 if first else 2)
    assert derivations >= (0 if first else 1)
    tags = [cell.metadata.get("tags", []) for cell in cells]
    assert tags.count(["stub"]) == tags.count(["check"]) == len(exercises)
    assert tags.count(["answer"]) == derivations
    for exercise in exercises:
        name = exercise.answer.__name__
        call = f"exercises.{exercise.name}.check({name})"
        (at,) = [i for i, cell in enumerate(cells) if cell.source.startswith(call)]
        assert tags[at - 1 : at + 1] == [["stub"], ["check"]]
        namespace = {"np": np}
        exec(cells[at - 1].source, namespace)
        assert exercise.grade(namespace[name]).status == "unattempted"
        parameters = [inspect.signature(f).parameters for f in (namespace[name], exercise.answer)]
        assert list(parameters[0]) == list(parameters[1])


@every_lesson
def test_each_question_has_one_right_option_and_a_reason(source):
    questions = Lesson(int(source.name[:2])).questions.values()
    assert 2 <= sum(not question.is_prediction for question in questions) <= 5
    assert len({list(q.options).index(q.right) for q in questions}) > 1
    for question in questions:
        assert len(question.options) >= 3
        assert len(question.why) > 20
        wrong = [reply for option, reply in question.options.items() if option != question.right]
        assert question.is_prediction or all(wrong)
