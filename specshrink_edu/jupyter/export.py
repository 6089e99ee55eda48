"""Export the installed lessons in an edition for instructors."""

from pathlib import Path

from specshrink_edu.coursework.editions import write_edition
from specshrink_edu.jupyter.lessons import lesson_paths


def export(directory: Path, edition: str) -> list[Path]:
    """Write every lesson to `directory` in the "solutions" or the "nbgrader" edition.

    If any lesson's name is taken there, nothing is written.
    """
    return write_edition(lesson_paths(), directory, edition)
