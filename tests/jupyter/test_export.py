"""The instructors' editions, under the real nbval and the real nbgrader."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from course_contents import EXERCISES, SOURCES
from nbgrader.api import Gradebook

from specshrink_edu.jupyter.cli import main


def python(*arguments, cwd):
    # These tests' own options, such as -n, are not for the pytest that they start.
    env = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST")}
    env["PATH"] = os.path.dirname(sys.executable) + os.pathsep + env["PATH"]
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=cwd, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def cells(folder):
    paths = sorted(folder.glob("*.ipynb"))
    return [cell for path in paths for cell in nbformat.read(path, as_version=4).cells]


def test_the_solved_edition_passes_nbval_with_every_check_correct(tmp_path):
    assert main(["export", str(tmp_path), "--edition", "solutions"]) == 0
    assert sorted(path.stem for path in tmp_path.iterdir()) == [s.stem for s in SOURCES]
    checks = [cell for cell in cells(tmp_path) if cell.metadata.get("tags") == ["check"]]
    assert len(checks) == len(EXERCISES)
    # nbval runs each check afresh, and fails unless it prints what is stored.
    assert all(cell.outputs[0].data["text/plain"].startswith("✓ Correct") for cell in checks)
    n_cells = sum(cell.cell_type == "code" for cell in cells(tmp_path))
    report = python("pytest", "-q", "--nbval", "--nbval-current-env", cwd=tmp_path)
    assert f"{n_cells} passed" in report


def test_nbgrader_marks_solved_wrong_and_blank_work(tmp_path):
    source, release = tmp_path / "source/course", tmp_path / "release/course"
    assert main(["export", str(source), "--edition", "nbgrader"]) == 0
    python("nbgrader", "generate_assignment", "course", cwd=tmp_path)

    released = "\n".join(cell.source for cell in cells(release))
    assert released.count("# YOUR CODE HERE") == len(EXERCISES)
    assert not any(word in released for word in (".verify(", "<summary>Worked answer"))
    with Gradebook(f"sqlite:///{tmp_path}/gradebook.db") as book:
        assert book.find_assignment("course").max_score == len(EXERCISES)

    # Marking runs the notebooks, so one lesson stands for all.
    lesson = "01_periodogram.ipynb"
    solved = {cell.id: cell.source for cell in nbformat.read(source / lesson, as_version=4).cells}
    wrong = "def my_eigenvalue(d):\n    return np.linalg.norm(d)"
    for student in ("solved", "wrong", "blank"):
        notebook = nbformat.read(release / lesson, as_version=4)
        for cell in notebook.cells:
            if student != "blank" and cell.metadata.get("tags") == ["stub"]:
                slips = student == "wrong" and "my_eigenvalue" in cell.source
                cell.source = wrong if slips else solved[cell.id]
        folder = tmp_path / "submitted" / student / "course"
        folder.mkdir(parents=True)
        nbformat.write(notebook, folder / lesson)
    python("nbgrader", "autograde", "course", "--notebook", "01_periodogram", cwd=tmp_path)
    with Gradebook(f"sqlite:///{tmp_path}/gradebook.db") as book:
        marked = book.notebook_submissions("01_periodogram", "course")
        scores = {each.student.id: (each.score, each.max_score) for each in marked}
    assert scores == {"solved": (3, 3), "wrong": (2, 3), "blank": (0, 3)}


@pytest.mark.parametrize("edition", ["solutions", "nbgrader"])
def test_an_export_never_overwrites(edition, tmp_path, capsys):
    work = tmp_path / "01_periodogram.ipynb"
    shutil.copy(__file__, work)
    before = work.read_bytes()
    assert main(["export", str(tmp_path), "--edition", edition]) == 1
    assert "Nothing was written" in capsys.readouterr().err
    assert (list(tmp_path.iterdir()), work.read_bytes()) == ([work], before)
    assert main(["export", str(work), "--edition", edition]) == 1
