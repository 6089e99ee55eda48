"""From a class list to a table of marks."""

import csv
import gzip
import json
import shutil

import pytest
from instructor import automatic_marks, hand_in, python, read
from nbformat import write
from nbgrader.api import Gradebook
from worked_solution import COMPUTED, TESTED, found_out

from specshrink_edu.coursework import answers
from specshrink_edu.coursework.settings import MarksTable
from specshrink_edu.jupyter.cli import main

CLASS = "Student ID;Surname;First name\n007;Müller, Jr.;Zoë\nab12;=1+1;Bo\n7;Null;Cy\n"


def make(course, text=CLASS):
    path = course.with_name("class.csv")
    path.write_text(text, encoding="utf-8-sig")
    return main(["make-assignment", str(course), str(path)])


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {row["student_id"]: row for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    course = tmp_path_factory.mktemp("original") / "course"
    assert make(course) == 0
    return course


@pytest.fixture
def course(original, tmp_path):
    return shutil.copytree(original, tmp_path / "course")


def test_a_late_student_changes_nothing_else(course, capsys):
    for name in ("nbgrader_config.py", "source/panel/panel.ipynb"):
        (course / name).write_text("# the instructor's own")
    before = files(course)
    del before[course / "gradebook.db"]
    assert make(course, "id\nlate\nAB12\n") == 0
    assert before.items() < files(course).items()
    assert len(files(course / "source/panel/panels")) == 4
    said = capsys.readouterr().out
    assert "1 added, 1 already there" in said
    assert "configure(c)" in said
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        assert sorted(student.id for student in book.students) == ["007", "7", "ab12", "late"]


def test_a_lost_panel_is_made_again_but_a_lost_secret_is_not(course, capsys):
    panels = files(course / "source/panel/panels")
    shutil.rmtree(course / "source/panel/panels")
    assert make(course) == 0
    assert files(course / "source/panel/panels") == panels

    secret = course / "private/secret.json"
    for content, cause in [('{"version": 2}', "version 2"), ("{", "damaged"), (None, "Restore")]:
        secret.write_text(content) if content else secret.unlink()
        before = files(course)
        assert make(course, "id\nlate\n") == 1
        assert cause in capsys.readouterr().err
        assert files(course) == before


def test_a_refused_list_writes_nothing(tmp_path, capsys):
    assert make(tmp_path / "course", CLASS + "007;Again;Di\n") == 1
    assert "Row 5: the id '007' repeats that of row 2" in capsys.readouterr().err
    assert not (tmp_path / "course").exists()


def test_slips_in_adding_late_students_write_nothing(course, tmp_path, capsys):
    assert make(course, "id\n0123\n") == 0
    before = files(course)
    assert make(course, "id\nlate\n123\n") == 1
    assert "has '123', and the course has '0123'" in capsys.readouterr().err
    assert main(["make-assignment", str(course / "course"), str(tmp_path / "class.csv")]) == 1
    assert "inside the course" in capsys.readouterr().err
    assert files(course) == before
    assert make(course, "id\n0123\n123\n") == 0


def test_a_student_finds_their_own_panel(course, monkeypatch):
    monkeypatch.chdir(course / "source/panel")
    assert answers.load_panel("007").shape == (2048, 10)
    assert answers.load_panel("AB12 ").equals(answers.load_panel("ab12"))
    assert not answers.load_panel("007").equals(answers.load_panel("7"))
    for typed, cause in [("", "Type your"), (7, "quotation marks"), ("07", "leading zeros")]:
        with pytest.raises(AssertionError, match=cause):
            answers.load_panel(typed)
    answers.panel_path(course / "source/panel", "7").write_bytes(gzip.compress(b"# version 2\n"))
    with pytest.raises(AssertionError, match="another release"):
        answers.load_panel("7")


def test_marks_follow_the_folder_that_is_being_marked(course, monkeypatch):
    key = answers.read_versioned(answers.key_path(course, "007")) | {"student_id": "007"}
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    for student in ("007", "7"):
        (course / "autograded" / student / "panel").mkdir(parents=True)
    monkeypatch.chdir(course / "autograded/007/panel")
    answers.mark("slopes", key)
    monkeypatch.chdir(course / "autograded/7/panel")
    with pytest.raises(AssertionError, match="student_id is not yours"):
        answers.mark("slopes", key)


def test_names_stay_text_in_the_table_of_marks(course):
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        book.add_assignment("panel")
        MarksTable(to=str(course / "marks.csv")).export(book)
    names = {
        own: (r["last_name"], r["first_name"]) for own, r in table(course / "marks.csv").items()
    }
    assert list(names) == sorted(names)
    assert names == {"007": ("Müller, Jr.", "Zoë"), "ab12": ("'=1+1", "Bo"), "7": ("Null", "Cy")}


@pytest.mark.slow
def test_through_nbgrader_and_its_exchange(course, tmp_path):
    def nbgrader(*arguments, cwd=course):
        return python("nbgrader", *map(str, arguments), cwd=cwd)

    (tmp_path / "exchange").mkdir()
    exchange = (f"--Exchange.root={tmp_path}/exchange", f"--Exchange.cache={tmp_path}/cache")
    nbgrader("generate_assignment", "panel")
    nbgrader("release_assignment", "panel", *exchange)
    nbgrader("fetch_assignment", "panel", "--course=course", *exchange, cwd=tmp_path)
    fetched = tmp_path / "panel"

    secret = json.loads((course / "private/secret.json").read_text())["secret"]
    key = answers.read_versioned(answers.key_path(course, "ab12"))
    assert sorted(path.suffix for path in files(fetched)) == [".gz"] * 3 + [".ipynb"]
    for path, content in files(fetched).items():
        text = path.name + (gzip.decompress(content) if path.suffix == ".gz" else content).decode()
        words = [secret, str(key["period"])[:7], "HIDDEN", ".mark(", "Marking guide", "Müller"]
        assert not [word for word in words if word in text]

    work = COMPUTED | found_out("ddmse", 31) | TESTED
    work |= dict.fromkeys(["shrinkage", "indirect"], "In my own words.")
    solved = hand_in(course, "007", fetched / "panel.ipynb", work)
    notebook = read(solved)
    notebook.cells[2].source = notebook.cells[2].source.replace('""', '"007"', 1)
    write(notebook, solved)
    shutil.copytree(fetched / "panels", solved.with_name("panels"))
    shutil.copytree(solved.parent, course / "submitted/ab12/panel")
    blank = hand_in(course, "7", fetched / "panel.ipynb", {})
    assert "Success!" in nbgrader("validate", solved)
    assert "VALIDATION FAILED ON 10 CELL(S)" in nbgrader("validate", blank)

    shutil.rmtree(solved.with_name("panels"))  # the notebook alone is enough
    nbgrader("autograde", "panel")
    marks = {own: sum(each.values()) for own, each in automatic_marks(course, "panel").items()}
    assert (marks["007"], marks["7"]) == (10, 0)
    # The copy is right only where the two truths happen to agree: for a period, one time in six.
    theirs = answers.read_versioned(answers.key_path(course, "007"))
    near = abs(1 / key["period"] - 1 / theirs["period"]) < 0.04
    luck = near + (key["contrary"] == theirs["contrary"]) + 2 * (key["lead"] == theirs["lead"])
    assert marks["ab12"] <= luck

    nbgrader("generate_feedback", "panel")
    page = (course / "feedback/ab12/panel/panel.html").read_text("utf-8")
    assert 'src="data:image/png' in page
    assert "is not the right answer for your panel" in page
    assert not [word for word in [*words[:5], str(course)] if word in page]

    nbgrader("export", "--to", "marks.csv")
    rows = table(course / "marks.csv")
    assert [rows["007"][each] for each in ("score", "max_score")] == ["10.0", "16.0"]
    assert [rows[own]["status"] for own in ("007", "7")] == ["needs marking by hand", "marked"]

    # As if the written answers had been left untouched, and then read by the instructor.
    for manual, status in [(None, "needs marking by hand"), (0, "marked")]:
        with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
            for name in ("shrinkage", "indirect"):
                grade = book.find_grade(name, "panel", "panel", "007")
                grade.auto_score, grade.manual_score, grade.needs_manual_grade = 0, manual, False
            book.db.commit()
            MarksTable(to=str(course / "marks.csv")).export(book)
        assert table(course / "marks.csv")["007"]["status"] == status
