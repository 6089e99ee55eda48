"""Write an nbgrader course with one notebook, and a panel and a key for each student."""

import gzip
import io
import json
import secrets
import tomllib
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .answers import ASSIGNMENT, HEADER, VERSION, key_path, panel_path, read_versioned
from .cells import for_nbgrader, marking_cell, withheld
from .class_list import Student, canonical
from .panels import NAMES, draw_panel

SETTINGS = "from specshrink_edu.coursework.settings import configure\n\nconfigure(c)\n"
_CONFIG = """\
c = get_config()
c.CourseDirectory.course_id = {course_id!r}
c.Autograde.create_student = False  # a folder that is not named after a student is an error

"""


def write_course(course: Path, students: Sequence[Student]) -> int:
    """Add whatever the course lacks, and return the number of new panels. No file is replaced."""
    if not find_spec("nbgrader"):
        raise ValueError("The assignment needs nbgrader. Run: pip install nbgrader")
    _check_same_class(course, students)
    source, secret = course / "source" / ASSIGNMENT, _secret(course)
    config = _CONFIG.format(course_id=course.name) + SETTINGS
    _write_new(course / "nbgrader_config.py", config.encode())
    _write_new(source / f"{ASSIGNMENT}.ipynb", nbformat.writes(_notebook()).encode())
    added = sum(_add_panel(course, source, secret, student["id"]) for student in students)
    _enrol(course, students)
    return added


def _check_same_class(course: Path, students: Sequence[Student]) -> None:
    """Catch two slips in adding late students: the wrong folder, and ids that lost their zeros."""
    for outer in course.parents:
        if (outer / "private" / "secret.json").exists():
            raise ValueError(
                f"{course} lies inside the course {outer}. Nothing was written. To add students "
                "to that course, name its folder, which is . if you are in it."
            )
    listed = {canonical(student["id"]) for student in students}
    for own in listed:
        for longer in {"0" * k + own for k in range(1, 10)} - listed:
            if key_path(course, longer).exists() and not key_path(course, own).exists():
                raise ValueError(
                    f"The list has {own!r}, and the course has {longer!r}. Nothing was written. "
                    "Restore the zeros if a spreadsheet dropped them, or list both students."
                )


def _secret(course: Path) -> bytes:
    path = course / "private" / "secret.json"
    if not path.exists():
        for folder in (course / "source" / ASSIGNMENT, path.parent):
            if folder.is_dir() and any(folder.iterdir()):
                raise FileExistsError(
                    f"{folder} is in use, but there is no {path}. Nothing was written. "
                    "Restore that file, or choose a new folder."
                )
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        _write_new(path, json.dumps({"version": VERSION, "secret": secrets.token_hex(32)}).encode())
    return bytes.fromhex(read_versioned(path)["secret"])


def _add_panel(course: Path, source: Path, secret: bytes, student_id: str) -> bool:
    data, key = panel_path(source, student_id), key_path(course, student_id)
    if data.exists() and key.exists():
        return False
    x, answers = draw_panel(secret, student_id)
    text = io.BytesIO()
    np.savetxt(text, x, "%.2f", ",", header=f"{HEADER}\n{','.join(NAMES)}", comments="")
    _write_new(key, json.dumps({"version": VERSION} | answers).encode())
    _write_new(data, gzip.compress(text.getvalue(), mtime=0))
    return True


def _write_new(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, unless it exists."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{path.name}.draft")
        try:
            draft.write_bytes(content)
            draft.rename(path)
        finally:
            draft.unlink(missing_ok=True)


def _enrol(course: Path, students: Sequence[Student]) -> None:
    from nbgrader.api import Gradebook

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", course.name) as book:
        known = {canonical(student.id) for student in book.students}
        for student in students:
            if canonical(student["id"]) not in known:
                details = {field: text for field, text in student.items() if field != "id"}
                book.add_student(student["id"], **details)


def _notebook() -> nbformat.NotebookNode:
    text = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    cells = [
        for_nbgrader(new_markdown_cell(text["introduction"]), "introduction"),
        for_nbgrader(new_code_cell(text["imports"]), "imports"),
        new_code_cell(text["load"]),
    ]
    for number, (name, question) in enumerate(text["question"].items(), start=1):
        points = question["points"]
        title = f"## {number}. {question['title']} ({points} point{'s' * (points > 1)})"
        cells.append(
            for_nbgrader(new_markdown_cell(f"{title}\n\n{question['ask']}"), f"{name}_ask")
        )
        if "guide" in question:
            guide = new_markdown_cell(withheld(question["guide"]))
            cells.append(for_nbgrader(guide, name, answer=True, points=points))
        else:
            blank = withheld("pass  # the package holds no solution: see private/keys")
            answer = new_code_cell(f"# Set `{name}` here.\n{blank}")
            visible = (
                "# This checks only the form of your answer. Marking checks if it is right.\n"
                f'coursework.check_form("{name}", globals())'
            )
            test = marking_cell(name, points, visible, f'coursework.mark("{name}", globals())')
            cells += [for_nbgrader(answer, name, answer=True), test]
    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})
