"""Find the lessons that ship with the package, and copy them for a learner."""

from pathlib import Path

DEFAULT_FOLDER = "specshrink-lessons"

_HERE = Path(__file__).resolve().parent
# A wheel carries the notebooks beside this file; an editable install reads the checkout's.
_LOCATIONS = (_HERE / "notebooks", _HERE.parents[1] / "notebooks")


def lesson_paths() -> list[Path]:
    """Return the package's own copies of the lessons, in course order."""
    for folder in _LOCATIONS:
        if paths := sorted(folder.glob("[0-9][0-9]_*.ipynb")):
            return paths
    raise FileNotFoundError(
        f"There are no lessons in {_LOCATIONS[0]}, so this installation is incomplete. "
        "Install the package again from a full copy of its repository."
    )


def copy_lessons(directory: Path) -> list[Path]:
    """Copy the lessons that `directory` lacks into it, and return the new files.

    Whatever already bears a lesson's name is left as it is.
    """
    lessons = lesson_paths()
    if directory.exists() and not directory.is_dir():
        raise NotADirectoryError(
            f"{directory} is a file, and the lessons need a folder. Choose another name."
        )
    directory.mkdir(parents=True, exist_ok=True)
    return [directory / path.name for path in lessons if _copy_if_absent(path, directory)]


def _copy_if_absent(lesson: Path, directory: Path) -> bool:
    content, target = lesson.read_bytes(), directory / lesson.name
    try:
        file = target.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        # Half a notebook would pass for the learner's work and never be replaced.
        target.unlink()
        raise
    return True
