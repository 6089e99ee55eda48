"""What the learner has done, kept in one small file beside the notebooks.

    {"version": 1, "done": {"03": ["regression", "weight"]}}

Steps are only ever added, so two kernels' records merge by union. No lesson needs the file:
whatever cannot be written is remembered for as long as the kernel lives.
"""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from IPython import get_ipython

FILE_NAME = "specshrink-progress.json"
VERSION = 1
_STALE = 2.0  # seconds, after which a lock was left by a kernel that died

Steps = set[tuple[str, str]]  # pairs of a lesson's number and a step's name

_remembered: Steps = set()
watchers: dict[str, Callable[[], None]] = {}  # the lists on show, to be told of each new step


class _OtherVersion(Exception):
    """The file belongs to a later release, and must be left alone."""


def _path() -> Path | None:
    """Return the file, or None outside a notebook and while nbgrader runs one."""
    shell = get_ipython()
    if not hasattr(shell, "kernel") or "NBGRADER_EXECUTION" in os.environ:
        return None
    return Path(shell.starting_dir, FILE_NAME)


def done() -> Steps:
    """Return every step that is done, in this kernel or an earlier one."""
    if path := _path():
        with suppress(OSError, ValueError, _OtherVersion):
            return _remembered | _read(path)
    return set(_remembered)


def unsaved() -> bool:
    """Say whether some steps are known to this kernel alone."""
    if path := _path():
        with suppress(OSError, ValueError, _OtherVersion):
            return not _remembered <= _read(path)
    return bool(_remembered)


def record(lesson: str, step: str) -> None:
    """Note a step as done."""
    _remembered.add((lesson, step))
    if (path := _path()) and unsaved():
        with suppress(OSError, _OtherVersion):
            _save(path)
    for refresh in list(watchers.values()):
        refresh()


def _read(path: Path) -> Steps:
    """Return the steps on file. A damaged file is a ValueError."""
    match json.loads(path.read_bytes()) if path.exists() else {"version": VERSION, "done": {}}:
        case {"version": int(version)} if version > VERSION:
            raise _OtherVersion
        case {"done": dict(lessons)} if all(isinstance(s, list) for s in lessons.values()):
            return {(lesson, str(step)) for lesson, steps in lessons.items() for step in steps}
    raise ValueError(f"{path} is not a record of progress.")


def _save(path: Path) -> None:
    """Write a draft and rename it. Only one kernel can create the draft, so it is also the lock."""
    draft = path.with_name(f".{path.name}.lock")
    file = _create(draft)
    try:
        with file:
            try:
                steps = _read(path) | _remembered
            except ValueError:
                path.rename(path.with_suffix(f".damaged-{time.time_ns()}.json"))
                steps = _remembered
            lessons: dict[str, list[str]] = {}
            for lesson, step in sorted(steps):
                lessons.setdefault(lesson, []).append(step)
            json.dump({"version": VERSION, "done": lessons}, file, indent=1)
        draft.replace(path)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise


def _create(draft: Path) -> TextIO:
    """Open a file that did not exist, waiting for another kernel to finish with it."""
    for _ in range(300):
        with suppress(FileExistsError):
            return draft.open("x", encoding="utf-8")
        with suppress(FileNotFoundError):
            if abs(time.time() - draft.stat().st_mtime) > _STALE:
                draft.unlink()
        time.sleep(0.01)
    raise TimeoutError(f"{draft} is still in use.")
