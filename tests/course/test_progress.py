"""The progress file is a convenience: whatever happens to it, nothing is lost and nothing stops."""

import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from course_contents import ROOT

from specshrink_edu.exercises import progress


@pytest.fixture
def file(monkeypatch, tmp_path):
    shell = SimpleNamespace(kernel=None, starting_dir=str(tmp_path))
    monkeypatch.setattr(progress, "get_ipython", lambda: shell)
    monkeypatch.setattr(progress, "_remembered", set())
    return tmp_path / progress.FILE_NAME


def test_it_survives_a_restart_in_one_versioned_file(file):
    progress.record("03", "target")
    progress.record("00", "dft")
    progress._remembered.clear()
    assert progress.done() == {("03", "target"), ("00", "dft")}
    assert json.loads(file.read_text()) == {"version": 1, "done": {"00": ["dft"], "03": ["target"]}}
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize(
    "damage",
    [b"", b'{"version": 1, "done": {"00": ["d', b"[]", b"\xff\xfe\x00", b'{"done": {"00": 3}}'],
)
def test_a_damaged_file_is_set_aside_whole(file, damage):
    file.write_bytes(damage)
    assert progress.done() == set()
    progress.record("01", "rank")
    assert not progress.unsaved()
    assert [path.read_bytes() for path in file.parent.glob("*.damaged-*")] == [damage]


def test_a_later_releases_file_is_left_alone(file):
    file.write_text('{"version": 2}')
    progress.record("01", "rank")
    assert (progress.done(), progress.unsaved()) == ({("01", "rank")}, True)
    assert [path.read_text() for path in file.parent.iterdir()] == ['{"version": 2}']


@pytest.mark.parametrize("failing", ["open", "replace"])
def test_what_cannot_be_written_now_is_written_later(file, monkeypatch, failing):
    def refuse(*args, **kwargs):
        raise PermissionError

    progress.record("00", "dft")
    before = file.read_bytes()
    with monkeypatch.context() as read_only:  # file modes would not stop root
        read_only.setattr(Path, failing, refuse)
        progress.record("01", "rank")
        assert progress.unsaved()
        assert ("01", "rank") in progress.done()
    assert [path.read_bytes() for path in file.parent.iterdir()] == [before]
    progress.record("02", "best")
    progress._remembered.clear()
    assert len(progress.done()) == 3


def test_a_dead_kernels_lock_is_broken(file):
    lock = file.with_name(f".{file.name}.lock")
    lock.touch()
    os.utime(lock, (0, 0))
    progress.record("00", "dft")
    assert list(file.parent.iterdir()) == [file]


def test_two_kernels_at_once_lose_nothing(file):
    script = f"""
import pathlib, runpy, sys
progress = runpy.run_path({progress.__file__!r})["record"].__globals__
progress["_path"] = lambda: pathlib.Path({str(file)!r})
print(flush=True), input()
for step in range(150):
    progress["_remembered"].clear()  # so that a lost step is not mended by the next write
    progress["record"](sys.argv[1], str(step))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    kernels = [subprocess.Popen([sys.executable, "-c", script, name], **pipes) for name in "ab"]
    for kernel in kernels:
        kernel.stdout.readline()
    for kernel in kernels:
        os.write(kernel.stdin.fileno(), b"\n")
    for kernel in kernels:
        kernel.communicate()
    assert len(progress.done()) == 300


def test_marking_writes_nothing(file, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    progress.record("00", "dft")
    assert list(file.parent.iterdir()) == []


def test_outside_a_notebook_nothing_is_written(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "_remembered", set())
    progress.record("00", "dft")
    assert [*tmp_path.iterdir(), *ROOT.glob(f"notebooks/{progress.FILE_NAME}")] == []
