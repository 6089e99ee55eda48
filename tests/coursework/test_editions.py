"""The instructors' editions, under the real nbval and the real nbgrader."""

import re
import shutil

import nbformat
import pytest
from course_contents import EXERCISES, SOURCES
from instructor import automatic_marks, hand_in, python, read
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.preprocessors import ClearSolutions

from specshrink_edu.coursework.editions import write_edition
from specshrink_edu.jupyter.cli import main
from specshrink_edu.jupyter.export import export

LESSON = "01_periodogram.ipynb"


def cells(folder):
    return [cell for path in sorted(folder.glob("*.ipynb")) for cell in read(path).cells]


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell.metadata.get("tags", [])]


def solutions(path):
    return {c.metadata.nbgrader.grade_id: c.source for c in tagged(read(path).cells, "stub")}


def defined(source):
    namespace = {}
    exec(f"import numpy as np\nimport specshrink_edu as ss\n{source}", namespace)
    (function,) = [value for name, value in namespace.items() if name.startswith("my_")]
    return function


@pytest.fixture
def course(tmp_path):
    assert main(["export", str(tmp_path / "source/lessons"), "--edition", "nbgrader"]) == 0
    python("nbgrader", "generate_assignment", "lessons", cwd=tmp_path)
    return tmp_path


@pytest.mark.parametrize("edition", ["solutions", "nbgrader"])
def test_every_exercise_is_solved(edition, tmp_path):
    assert [path.stem for path in export(tmp_path, edition)] == [s.stem for s in SOURCES]
    by_name = {(each.lesson, each.answer.__name__): each for each in EXERCISES.values()}
    for path in tmp_path.iterdir():
        for stub in tagged(read(path).cells, "stub"):
            function = defined(stub.source)
            assert function.__doc__
            by_name.pop((path.name[:2], function.__name__)).verify(function)
    assert not by_name


def test_blanks_survive_and_later_cells_use_the_students_function(tmp_path):
    head, blanks = 'def my_eigenvalue(d):\n    """One,\n\n    two."""\n', "    return np.sum(...)"
    lesson = [
        new_markdown_cell("# Title"),
        new_code_cell(head + blanks, metadata={"tags": ["stub"]}),
        new_code_cell("exercises.eigenvalue.check(my_eigenvalue)", metadata={"tags": ["check"]}),
        new_markdown_cell("It is the trace.", metadata={"tags": ["answer"]}),
        new_code_cell("f = exercises.eigenvalue.answer  # the model solution\nf([1])"),
    ]
    nbformat.write(new_notebook(cells=lesson), tmp_path / LESSON)
    (solved,) = write_edition([tmp_path / LESSON], tmp_path / "solved", "solutions")
    assert read(solved).cells[1].source == head + "    return np.sum(np.abs(d) ** 2)"

    (source,) = write_edition([tmp_path / LESSON], tmp_path / "source", "nbgrader")
    _, _, stub, _, _, later = ClearSolutions().preprocess(read(source), {})[0].cells
    assert stub.source.startswith(head)
    assert stub.source.endswith(blanks)
    assert "np.abs" not in stub.source
    assert later.source == "f = my_eigenvalue\nf([1])"


@pytest.mark.slow
def test_nbgrader_marks_own_work_and_shows_the_pictures(course):
    released = cells(course / "release/lessons")
    text = "\n".join(cell.source for cell in released)
    assert text.count("# YOUR CODE HERE") == text.count("solution=False") == len(EXERCISES)
    assert len(re.findall(r"^verify\(", text, re.MULTILINE)) == len(EXERCISES)
    assert not re.search(r"seed=2008|\.answer\b|\.solution\(|<summary>Worked answer", text)

    # Marking runs the notebooks, so one lesson stands for all.
    answers = {
        "eigenvalue": "def my_eigenvalue(d):\n    return float(np.vdot(d, d))",  # it warns
        "periodogram": "def my_periodogram(x):\n    return exercises.periodogram.answer(x)",
        "squared_error": "from specshrink_edu.exercises.checker import solution_source\n"
        "exec(solution_source(exercises.squared_error))",
    }
    hand_in(course, "mixed", course / "release/lessons" / LESSON, answers)
    python("nbgrader", "autograde", "lessons", cwd=course)
    marks = automatic_marks(course, "lessons")["mixed"]
    assert {name: mark for (_, name), mark in marks.items() if mark} == {"eigenvalue_test": 1}
    assert not list(course.rglob("*progress*"))

    python("nbgrader", "generate_feedback", "lessons", cwd=course)
    page = (course / "feedback/mixed/lessons" / LESSON).with_suffix(".html").read_text("utf-8")
    outputs = [
        o for cell in read(SOURCES[1].parents[1] / LESSON).cells for o in cell.get("outputs", [])
    ]
    pictures = sum("image/png" in output.get("data", {}) for output in outputs)
    assert page.count('src="data:image/png') >= pictures > 0
    assert "widget-view" not in page
    assert "hands its job to the package" in page.replace("&#39;", "'")


@pytest.mark.slow
def test_validate_fails_blank_wrong_and_forwarded_work(course):
    released, solved = (
        course / "release/lessons" / LESSON,
        solutions(course / "source/lessons" / LESSON),
    )
    dishonest = solved | {
        "eigenvalue": "def my_eigenvalue(d):\n    return np.linalg.norm(d)",
        "periodogram": "my_periodogram = exercises.periodogram.answer",
    }
    work = {"blank": {}, "dishonest": dishonest, "solved": solved}
    blank, dishonest, solved = (
        python("nbgrader", "validate", hand_in(course, name, released, answers), cwd=course)
        for name, answers in work.items()
    )
    assert "VALIDATION FAILED ON 3 CELL(S)" in blank
    assert "VALIDATION FAILED ON 2 CELL(S)" in dishonest
    assert "That is the length of d" in dishonest
    assert "This earns no marks" in dishonest
    assert "Success!" in solved


@pytest.mark.slow
def test_the_solved_lessons_get_full_marks(course):
    for source in (course / "source/lessons").iterdir():
        if answers := solutions(source):
            hand_in(course, "solved", course / "release/lessons" / source.name, answers)
    python("nbgrader", "autograde", "lessons", "--Execute.timeout=600", cwd=course)
    assert list(automatic_marks(course, "lessons")["solved"].values()) == [1] * len(EXERCISES)
    marked = cells(course / "autograded/solved/lessons")
    assert not [o for c in marked for o in c.get("outputs", []) if o.output_type == "error"]


@pytest.mark.slow
def test_the_solved_edition_passes_nbval_with_every_check_correct(tmp_path):
    assert main(["export", str(tmp_path), "--edition", "solutions"]) == 0
    checks = tagged(cells(tmp_path), "check")
    assert len(checks) == len(EXERCISES)
    # nbval runs each check afresh, and fails unless it prints what is stored.
    assert all(cell.outputs[0].data["text/plain"].startswith("✓ Correct") for cell in checks)
    n_cells = sum(cell.cell_type == "code" for cell in read(tmp_path / LESSON).cells)
    report = python("pytest", "-q", "--nbval", "--nbval-current-env", LESSON, cwd=tmp_path)
    assert f"{n_cells} passed" in report


@pytest.mark.parametrize("edition", ["solutions", "nbgrader"])
def test_an_export_never_overwrites(edition, tmp_path, capsys):
    work = tmp_path / LESSON
    shutil.copy(__file__, work)
    before = work.read_bytes()
    assert main(["export", str(tmp_path), "--edition", edition]) == 1
    assert "Nothing was written" in capsys.readouterr().err
    assert (list(tmp_path.iterdir()), work.read_bytes()) == ([work], before)
    assert main(["export", str(work), "--edition", edition]) == 1
