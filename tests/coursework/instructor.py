"""Running nbgrader for real, as an instructor would."""

import os
import subprocess
import sys

import nbformat
from nbgrader.api import Gradebook


def python(*arguments, cwd):
    # These tests' own options, such as -n, are not for the pytest that they start.
    env = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST")}
    env["PATH"] = os.path.dirname(sys.executable) + os.pathsep + env["PATH"]
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=cwd, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def read(path):
    return nbformat.read(path, as_version=4)


def hand_in(course, student, released, answers):
    """Submit a released notebook, with new sources for the cells that have these nbgrader ids."""
    notebook = read(released)
    for cell in notebook.cells:
        cell.source = answers.get(cell.metadata.get("nbgrader", {}).get("grade_id"), cell.source)
    path = course / "submitted" / student / released.parent.name / released.name
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def automatic_marks(course, assignment):
    """Return each student's marks, by notebook and test cell."""
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        return {
            submission.student.id: {
                (notebook.name, grade.name): grade.auto_score
                for notebook in submission.notebooks
                for grade in notebook.grades
                if grade.name.endswith("_test")
            }
            for submission in book.assignment_submissions(assignment)
        }
