"""The instructors' editions, made from the learners' notebooks and the exercise modules."""

import copy
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from specshrink_edu.exercises.checker import Exercise, solution_source
from specshrink_edu.jupyter.lessons import lesson_paths

_BLANK = "    raise NotImplementedError"
_POINTS = 1

# From an exercise, its stub cell and its check cell to the cells that replace those two.
Rewrite = Callable[[Exercise, NotebookNode, NotebookNode], list[NotebookNode]]


def export(directory: Path, edition: str) -> list[Path]:
    """Write every lesson to `directory` in the "solutions" or the "nbgrader" edition.

    If any lesson's name is taken there, nothing is written.
    """
    make = {"solutions": _solved, "nbgrader": _assignment}[edition]
    targets = {lesson: directory / lesson.name for lesson in lesson_paths()}
    if directory.exists() and not directory.is_dir():
        raise NotADirectoryError(f"{directory} is a file, not a folder. Choose another name.")
    if taken := [target.name for target in targets.values() if target.exists()]:
        raise FileExistsError(
            f"{directory} already holds {taken[0]}, which may be someone's work. "
            "Nothing was written. Export to a new folder."
        )
    notebooks = {target: make(lesson) for lesson, target in targets.items()}
    directory.mkdir(parents=True, exist_ok=True)
    for target, notebook in notebooks.items():
        with target.open("x", encoding="utf-8") as file:
            nbformat.write(notebook, file)
    return list(notebooks)


def _solved(lesson: Path) -> NotebookNode:
    return _rewritten(lesson, _solve)


def _assignment(lesson: Path) -> NotebookNode:
    notebook = _rewritten(lesson, _set_for_marks)
    notebook.cells = [cell for cell in notebook.cells if not _tagged(cell, "answer")]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return notebook


def _tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _rewritten(lesson: Path, rewrite: Rewrite) -> NotebookNode:
    notebook = nbformat.read(lesson, as_version=4)
    cells: list[NotebookNode] = []
    for cell in notebook.cells:
        if _tagged(cell, "check"):
            module = import_module(f"specshrink_edu.exercises.lesson{lesson.name[:2]}")
            (name,) = re.findall(r"^exercises\.(\w+)\.check", cell.source, re.MULTILINE)
            cells += rewrite(getattr(module, name), cells.pop(), cell)
        else:
            cells.append(cell)
    notebook.cells = cells
    return notebook


def _filled(stub: str, exercise: Exercise, before: str = "", after: str = "") -> str:
    """Return the stub's signature and docstring, then the solution's body."""
    body = solution_source(exercise).partition("\n")[2]
    return stub.partition(_BLANK)[0] + before + body + after


def _solve(exercise: Exercise, stub: NotebookNode, check: NotebookNode) -> list[NotebookNode]:
    stub.source = _filled(stub.source, exercise)
    feedback = exercise.grade(exercise.answer)
    shown = {"text/plain": repr(feedback), "text/html": feedback._repr_html_()}
    check.source = check.source.splitlines()[0]
    check.outputs = [new_output("display_data", shown)]
    if exercise.picture is not None:
        data, metadata = exercise.picture(exercise.answer).bundle()
        check.outputs.append(new_output("display_data", data, metadata=metadata))
    return [stub, check, new_markdown_cell(f"**Why.** {exercise.reason}", id=f"{check.id}-why")]


def _set_for_marks(
    exercise: Exercise, stub: NotebookNode, check: NotebookNode
) -> list[NotebookNode]:
    stub.source = _filled(
        stub.source, exercise, "    ### BEGIN SOLUTION\n", "\n    ### END SOLUTION"
    )
    # nbgrader makes a test cell read-only, so the learner's check and hints stay in their own.
    test = copy.deepcopy(check)
    test.id, test.metadata = f"{check.id}-test", NotebookNode()
    test.source = (
        f"# {_POINTS} point. This cell is marked with other inputs than the check above uses.\n"
        "### BEGIN HIDDEN TESTS\n"
        f"exercises.{exercise.name}.verify({exercise.answer.__name__}, seed=2008)\n"
        "### END HIDDEN TESTS"
    )
    check.source = re.sub(r"\n#.*\.solution\(\)", "", check.source)
    plain = {"schema_version": 3, "grade": False, "solution": False, "locked": False}
    stub.metadata.nbgrader = plain | {"grade_id": exercise.name, "solution": True}
    marks = {"grade": True, "locked": True, "points": _POINTS}
    test.metadata.nbgrader = plain | {"grade_id": f"{exercise.name}_test"} | marks
    return [stub, check, test]
