"""The kinds of cell that nbgrader knows, and how a test cell fails."""

from textwrap import indent, wrap

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell


class NoMarks(AssertionError):
    """Why an answer earns nothing. A notebook shows the reason in place of a traceback."""

    def _render_traceback_(self) -> list[str]:
        return wrap(str(self), 80)  # Validate cuts longer lines short


def for_nbgrader(
    cell: NotebookNode, name: str, *, answer: bool = False, points: int | None = None
) -> NotebookNode:
    """Mark a cell as one that students ``answer``, or else as read-only, and return it."""
    cell.metadata.nbgrader = {
        "schema_version": 3,
        "grade_id": name,
        "solution": answer,
        "locked": not answer,
        "grade": points is not None,
    } | ({} if points is None else {"points": points})
    return cell


def withheld(text: str, margin: str = "") -> str:
    """Return text that nbgrader replaces with a blank in the students' copy."""
    return f"{margin}### BEGIN SOLUTION\n{indent(text, margin)}\n{margin}### END SOLUTION"


def marking_cell(name: str, points: int, visible: str, hidden: str) -> NotebookNode:
    """Return a test cell. Validate runs the visible part, and marking runs both."""
    source = f"{visible}\n### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"
    # The tag lets Run All carry on past a test that fails.
    cell = new_code_cell(source, id=f"{name}-test", metadata={"tags": ["raises-exception"]})
    return for_nbgrader(cell, f"{name}_test", points=points)
