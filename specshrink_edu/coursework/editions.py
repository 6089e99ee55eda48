"""The solved and the practice edition, made from the learners' notebooks and the exercises."""

import ast
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from textwrap import dedent

import nbformat
from IPython.core.formatters import DisplayFormatter
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from ..exercises.checker import Exercise, solution_source
from .cells import for_nbgrader, marking_cell, withheld
from .practice import find_exercise

_RULES = """\
**This copy is marked**, so its checks offer hints but no solutions. Each exercise is worth one
point, those under "Going further" too. The locked cell after it shows a red message until you have
earned that point.

Write each function yourself. It earns nothing if it calls the package's solutions or inner code, or
the `ss` function that does the same job. You may call the rest of `ss`, and your own earlier
functions. Before you hand in, save and press **Validate**, or restart and run all cells."""

# From an exercise, its stub cell and its check cell to the cells that replace those two.
Rewrite = Callable[[Exercise, NotebookNode, NotebookNode], list[NotebookNode]]


def write_edition(lessons: Sequence[Path], directory: Path, edition: str) -> list[Path]:
    """Write the lessons to `directory` in that edition, or nothing if a name is taken there."""
    make = {"solutions": _solved, "nbgrader": _practice}[edition]
    targets = {lesson: directory / lesson.name for lesson in lessons}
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


def _practice(lesson: Path) -> NotebookNode:
    def students_own(use: re.Match[str]) -> str:
        return find_exercise(f"{lesson.name[:2]}.{use[1]}").answer.__name__

    notebook = _rewritten(lesson, _set_for_marks)
    notebook.cells = [cell for cell in notebook.cells if not _tagged(cell, "answer")]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            cell.source = re.sub(r"exercises\.(\w+)\.answer\b(?: *#.*)?", students_own, cell.source)
    if any(_tagged(cell, "stub") for cell in notebook.cells):
        notebook.cells.insert(1, new_markdown_cell(_RULES, id="marking-rules"))
    return notebook


def _tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _rewritten(lesson: Path, rewrite: Rewrite) -> NotebookNode:
    notebook = nbformat.read(lesson, as_version=4)
    cells: list[NotebookNode] = []
    for cell in notebook.cells:
        if _tagged(cell, "check"):
            (name,) = re.findall(r"^exercises\.(\w+)\.check", cell.source, re.MULTILINE)
            cells += rewrite(find_exercise(f"{lesson.name[:2]}.{name}"), cells.pop(), cell)
        else:
            cells.append(cell)
    notebook.cells = cells
    return notebook


def _split(stub: str) -> tuple[str, str]:
    """Return a stub's signature and docstring, and then its body."""
    function = ast.parse(stub).body[-1]
    assert isinstance(function, ast.FunctionDef)
    lines, end = stub.splitlines(), function.body[0].end_lineno
    return "\n".join(lines[:end]), "\n".join(lines[end:])


def _body(exercise: Exercise) -> str:
    return solution_source(exercise).partition("\n")[2]


def _check_call(exercise: Exercise, options: str = "") -> str:
    return f"exercises.{exercise.name}.check({exercise.answer.__name__}{options})"


def _solve(exercise: Exercise, stub: NotebookNode, check: NotebookNode) -> list[NotebookNode]:
    stub.source = f"{_split(stub.source)[0]}\n{_body(exercise)}"
    feedback = exercise.grade(exercise.answer)
    shown = {"text/plain": repr(feedback), "text/html": feedback._repr_html_()}
    check.source = _check_call(exercise)
    check.outputs = [new_output("display_data", shown)]
    if exercise.picture is not None:
        more = exercise.picture(exercise.answer)
        drawn = hasattr(more, "bundle")  # a figure; anything else is shown as IPython would show it
        data, metadata = more.bundle() if drawn else DisplayFormatter().format(more)
        check.outputs.append(new_output("display_data", data, metadata=metadata))
    return [stub, check, new_markdown_cell(f"**Why.** {exercise.reason}", id=f"{check.id}-why")]


def _set_for_marks(
    exercise: Exercise, stub: NotebookNode, check: NotebookNode
) -> list[NotebookNode]:
    head, outline = _split(stub.source)
    stub.source = f"{head}\n{withheld(dedent(_body(exercise)), '    ')}"
    if "raise NotImplementedError" not in outline:
        # nbgrader always puts a `raise` in place of the solution, so the blanks go below it.
        stub.source += f"\n    # Delete the line above, then fill in the blanks below.\n{outline}"
    check.source = _check_call(exercise, ", solution=False")
    call = f'verify("{exercise.lesson}.{exercise.name}", {exercise.answer.__name__}'
    visible = (
        "# 1 point. Marking repeats this test on other inputs.\n"
        f"from specshrink_edu.coursework.practice import verify\n\n{call})"
    )
    test = marking_cell(exercise.name, 1, visible, f"{call}, seed=2008)")
    return [for_nbgrader(stub, exercise.name, answer=True), check, test]
