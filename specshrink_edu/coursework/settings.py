"""nbgrader's settings for a course, which its nbgrader_config.py applies."""

import csv
from typing import Any

from nbgrader.api import Gradebook, MissingEntry
from nbgrader.plugins import ExportPlugin


def configure(c: Any) -> None:
    """Add our settings to nbgrader's configuration."""
    c.Execute.timeout = 120
    c.ExportApp.plugin_class = MarksTable
    c.GenerateFeedback.preprocessors = [
        "nbgrader.preprocessors.GetGrades",
        "nbgrader.preprocessors.ClearHiddenTests",
        "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
    ]


class MarksTable(ExportPlugin):
    """nbgrader's table of marks. Its own exporter quotes nothing, so a comma shifts a row."""

    def export(self, gradebook: Gradebook) -> None:
        """Write a row for each assignment and student, whether or not they handed in."""
        rows = [
            _row(gradebook, assignment, student)
            for assignment in gradebook.assignments
            if assignment.name in (self.assignment or [assignment.name])
            for student in sorted(gradebook.students, key=lambda student: student.id)
            if student.id in map(str, self.student or [student.id])
        ]
        # The byte-order mark tells a spreadsheet that the accents are in UTF-8.
        with open(self.to or "grades.csv", "w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows([_COLUMNS, *rows])


_COLUMNS = [
    *("assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email"),
    *("raw_score", "late_submission_penalty", "score", "max_score", "status"),
]


def _row(gradebook: Gradebook, assignment: Any, student: Any) -> list[Any]:
    try:
        work = gradebook.find_submission(assignment.name, student.id)
        time, score, penalty = work.timestamp, work.score, work.late_submission_penalty
        # nbgrader gives 0 for an untouched cell, though the answer may stand in one below it.
        grades = [grade for notebook in work.notebooks for grade in notebook.grades]
        unread = any(g.cell_type == "markdown" and g.manual_score is None for g in grades)
        pending = work.needs_manual_grade or (unread and score > 0)
        status = "needs marking by hand" if pending else "marked"
    except MissingEntry:
        time, score, penalty, status = None, 0.0, 0.0, "nothing marked"
    who = map(_as_text, [student.id, student.last_name, student.first_name, student.email])
    marks = [score, penalty, max(0.0, score - penalty), assignment.max_score]
    return [assignment.name, assignment.duedate, time, *who, *marks, status]


def _as_text(cell: str | None) -> str | None:
    """Keep a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if cell and cell[0] in "=+-@\t\r" else cell
