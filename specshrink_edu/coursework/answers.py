"""What the assignment's notebook calls: to load a panel, check an answer's form, and mark it."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython import get_ipython

from .cells import NoMarks
from .class_list import canonical
from .panels import NAMES

ASSIGNMENT = "panel"
VERSION = 1  # of the panels, the keys and the secret
HEADER = f"# specshrink_edu panel, version {VERSION}"


def panel_path(folder: Path, student_id: str) -> Path:
    """Return where a panel is kept. The whole class gets the folder, so it lists no ids."""
    digest = hashlib.sha256(canonical(student_id).encode()).hexdigest()
    return folder / "panels" / f"{digest[:16]}.csv.gz"


def key_path(course: Path, student_id: str) -> Path:
    """Return where a student's right answers are kept."""
    return course / "private" / "keys" / f"{canonical(student_id)}.json"


def read_versioned(path: Path) -> dict[str, Any]:
    """Return the contents of a key, or of the secret's file."""
    try:
        contents = json.loads(path.read_bytes())
        version = contents["version"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged. Restore it from a backup.") from None
    if version != VERSION:
        raise ValueError(f"{path} is of version {version}. Use the release that wrote it.")
    return contents


def load_panel(student_id: str) -> pd.DataFrame:
    """Return the panel that was made for this id: rows are times, and columns are series."""
    if not isinstance(student_id, str) or not student_id.strip():
        raise NoMarks("Type your student id between the quotation marks, then run the cell again.")
    path = panel_path(_notebook_folder(), student_id)
    if not path.parent.is_dir():
        raise NoMarks("The folder `panels`, which came with this notebook, must be beside it.")
    if not path.is_file():
        raise NoMarks(
            f"There is no panel for the id {student_id!r}. Type it as it is on the class list, "
            "with any leading zeros. If you joined late, ask for the latest copy of the assignment."
        )
    if pd.read_csv(path, sep="\t", nrows=0).columns[0] != HEADER:
        raise NoMarks("Your panel was made by another release of specshrink_edu. Install that one.")
    return pd.read_csv(path, skiprows=1)


def check_form(name: str, variables: Mapping[str, Any]) -> None:
    """Raise AssertionError if an answer is missing or malformed. It may still be wrong."""
    _read(name, variables)


def mark(name: str, variables: Mapping[str, Any]) -> None:
    """Raise AssertionError unless an answer is right for the student who is being marked.

    nbgrader runs the notebook in autograded/STUDENT/ASSIGNMENT, and that alone says who it is.
    The message reaches the student, so it never gives the right answer.
    """
    if os.environ.get("NBGRADER_EXECUTION") != "autograde":
        raise NoMarks("This part of the test runs only under `nbgrader autograde`.")
    folder = _notebook_folder()
    student = folder.parent.name
    if not is_right(name, variables, read_versioned(key_path(folder.parents[2], student))):
        typed = str(variables.get("student_id", "")).strip()
        other = typed and canonical(typed) != canonical(student)
        why = " The notebook's student_id is not yours." if other else ""
        raise NoMarks(f"`{name}` is not the right answer for your panel.{why}")


def is_right(name: str, variables: Mapping[str, Any], key: Mapping[str, Any]) -> bool:
    """Compare an answer with a key, to the tolerances that the notebook states."""
    answer, right = _read(name, variables), key[name]
    if name == "period":
        return bool(abs(1 / answer[0] - 1 / right) <= 0.02)
    if isinstance(answer, np.ndarray):
        return answer.size == np.size(right) and np.allclose(answer, right, rtol=1e-3, atol=1e-6)
    return answer == right


def _notebook_folder() -> Path:
    """Return the folder in which the kernel started, even if the notebook has since left it."""
    return Path(getattr(get_ipython(), "starting_dir", Path.cwd()))


def _read(name: str, variables: Mapping[str, Any]) -> Any:
    form, convert = _FORMS[name]
    if name not in variables:
        raise NoMarks(f"Not answered yet: set `{name}` to {form}, and run that cell.")
    try:
        return convert(variables[name])
    except (TypeError, ValueError, KeyError):
        yours = " ".join(repr(variables[name]).split())
        yours = yours if len(yours) < 80 else f"{yours[:76]} ..."
        raise NoMarks(f"`{name}` must be {form}. Yours is {yours}") from None


def _require(condition: Any) -> None:
    if not condition:
        raise ValueError


def _numbers(value: Any, size: int | None, low: float, high: float = np.inf) -> Any:
    array = np.atleast_1d(np.squeeze(value))
    _require(array.dtype.kind in "iufc" and array.ndim == 1 and array.size == (size or array.size))
    _require(array.size and np.isfinite(array).all() and np.allclose(array.imag, 0))
    _require(np.all((low <= array.real) & (array.real <= high)))
    return array.real.astype(float)


def _slopes(value: Any) -> Any:
    if isinstance(value, dict | pd.Series) and set(value.keys()) == set(NAMES):
        value = [value[name] for name in NAMES]
    return _numbers(value, len(NAMES), -np.inf)


def _series(value: Any) -> str:
    _require(isinstance(value, str) and value.strip().upper() in list(NAMES))
    return value.strip().upper()


def _links(value: Any) -> list[str]:
    rows = value.to_numpy() if isinstance(value, pd.DataFrame) else value
    pairs = ["".join(sorted(map(_series, pair))) for pair in rows]
    _require(len(pairs) == len(set(pairs)) == 4)
    _require(all(len(pair) == len(set(pair)) == 2 for pair in pairs))
    return sorted(pairs)


def _lead(value: Any) -> list[Any]:
    leader, follower, steps = value
    _require(_series(leader) != _series(follower))
    return [_series(leader), _series(follower), round(_numbers(steps, 1, 0.51)[0])]


# For each answer, its form in words, and a function that tidies it or raises.
_FORMS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "eigenvalues": (
        "a list of positive numbers, without those that are zero but for rounding",
        lambda value: np.sort(_numbers(value, None, 1e-9))[::-1],
    ),
    "slopes": ("ten numbers, for the series A to J in turn", _slopes),
    "intensity": ("one number from 0 to 1", lambda value: _numbers(value, 1, 0, 1)),
    "conditions": ("two numbers, each at least 1", lambda value: _numbers(value, 2, 1)),
    "period": ("one number of steps, at least 2", lambda value: _numbers(value, 1, 2)),
    "contrary": ('the name of one series, such as "C"', _series),
    "links": ('four different pairs of names, such as ("A", "B"), in a list', _links),
    "lead": ('two different names and a positive number of steps, such as ("A", "B", 2)', _lead),
}
