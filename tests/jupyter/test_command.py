"""The ``specshrink-edu`` command."""

import errno
import io
import os
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from browser.jupyter_process import jupyter_server, write_json
from jupyterlab.labapp import LabApp
from visitor import ask, assert_opens_the_lessons

from specshrink_edu import __version__
from specshrink_edu.jupyter import lessons
from specshrink_edu.jupyter.cli import main

LESSONS = lessons.lesson_paths()
COMMAND = [Path(sys.executable).with_name("specshrink-edu")]


@pytest.fixture
def launches(monkeypatch, tmp_path):
    """Work in an empty folder, and record JupyterLab's arguments instead of starting it."""
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(LabApp, "launch_instance", calls.append)
    monkeypatch.setattr(LabApp, "serverapp_class", LabApp.serverapp_class)
    return calls


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_copy_writes_every_lesson_and_starts_nothing(launches, tmp_path, capsys):
    assert main(["copy", "new/my lessons"]) == 0
    assert contents(tmp_path / "new/my lessons") == {p.name: p.read_bytes() for p in LESSONS}
    assert f"{len(LESSONS)} copied, 0 already there" in capsys.readouterr().out
    assert launches == []


@pytest.mark.parametrize("arguments", [["copy", "."], ["."]])
@pytest.mark.parametrize("work", [b"my work", b""])
def test_a_learners_file_is_never_overwritten(launches, tmp_path, capsys, arguments, work):
    (tmp_path / LESSONS[0].name).write_bytes(work)
    assert main(arguments) == 0
    assert contents(tmp_path) == {p.name: p.read_bytes() for p in LESSONS} | {LESSONS[0].name: work}
    assert "1 already there and left unchanged" in capsys.readouterr().out


def test_a_link_with_a_lessons_name_is_not_followed(tmp_path):
    (tmp_path / LESSONS[0].name).symlink_to(tmp_path / "elsewhere")
    assert main(["copy", str(tmp_path)]) == 0
    assert not (tmp_path / "elsewhere").exists()


def test_a_full_disk_leaves_no_half_lesson(tmp_path, monkeypatch, capsys):
    class FullDisk(io.FileIO):
        def write(self, content):
            super().write(content[:10])
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", lambda path, mode, **_: FullDisk(path, mode))
        assert main(["copy", str(tmp_path)]) == 1
    assert "No space left on device" in capsys.readouterr().err
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    ("arguments", "folder", "options"),
    [
        ([], "specshrink-lessons", []),
        (["mine", "--port=9000"], "mine", ["--port=9000"]),
        (["--port", "9000", "mine"], "mine", ["--port", "9000"]),
        (["--no-browser", "mine"], "mine", ["--no-browser"]),
        (["--port", "9000"], "specshrink-lessons", ["--port", "9000"]),
    ],
)
def test_jupyter_gets_the_folder_the_options_and_no_more(
    launches, tmp_path, capsys, arguments, folder, options
):
    assert main(arguments) == 0
    first = f"--LabApp.default_url=/lab/tree/{LESSONS[0].name}"
    assert launches == [[f"--ServerApp.root_dir={tmp_path / folder}", first, *options]]
    assert "root" not in capsys.readouterr().out.replace(str(tmp_path), "")


def test_root_is_allowed_and_told(launches, monkeypatch, capsys):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert main([]) == 0
    assert "--allow-root" in launches[0]
    assert "Running as root" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["my", "lessons"], "Expected one folder and received 2: my, lessons"),
        (["--notebook-dir=other"], "Name the folder directly"),
        (["notes.txt"], "notes.txt is a file, and the lessons need a folder"),
        (["copy", "notes.txt/inside"], "notes.txt"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(launches, tmp_path, capsys, arguments, message):
    (tmp_path / "notes.txt").write_bytes(b"mine")
    assert main(arguments) == 1
    assert message in capsys.readouterr().err
    assert (launches, contents(tmp_path)) == ([], {"notes.txt": b"mine"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["copy"], "required: DIR"),
        (["export", "out"], "required: --edition"),
        (["export", "out", "--edition", "other"], "invalid choice"),
    ],
)
def test_an_incomplete_subcommand_is_refused(launches, tmp_path, capsys, arguments, message):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert message in capsys.readouterr().err
    assert contents(tmp_path) == {}


def test_an_installation_without_lessons_says_so(launches, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(lessons, "_LOCATIONS", [tmp_path])
    assert main([]) == 1
    assert "this installation is incomplete" in capsys.readouterr().err
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(("option", "text"), [("--help", "copy DIR"), ("--version", __version__)])
def test_a_question_is_only_answered(launches, tmp_path, capsys, option, text):
    assert main([option]) == 0
    assert text in capsys.readouterr().out
    assert (launches, contents(tmp_path)) == ([], {})


FOLDER_SETTINGS = [
    "ServerApp.preferred_dir",
    "ServerApp.root_dir",
    "ServerApp.notebook_dir",
    "NotebookApp.notebook_dir",
    "ContentsManager.root_dir",
    "FileContentsManager.preferred_dir",
    "FileContentsManager.root_dir",
    "AsyncLargeFileManager.root_dir",
    "MappingKernelManager.root_dir",
]


def configured(tmp_path, settings, file="jupyter_server_config.py"):
    """Return the environment of a user whose `settings` name a folder without the lessons."""
    for folder in ("elsewhere", "config"):
        (tmp_path / folder).mkdir()
    lines = [f"c.{setting} = {str(tmp_path / 'elsewhere')!r}" for setting in settings]
    (tmp_path / "config" / file).write_text("\n".join([*lines, "c.ServerApp.base_url = '/kept/'"]))
    return {"JUPYTER_CONFIG_PATH": str(tmp_path / "config")}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "file"),
    [
        ("ServerApp.preferred_dir", "jupyter_lab_config.py"),
        ("FileContentsManager.preferred_dir", "jupyter_server_config.py"),
        ("FileContentsManager.root_dir", "jupyter_lab_config.py"),
        ("NotebookApp.notebook_dir", "jupyter_notebook_config.py"),
    ],
)
def test_one_folder_in_the_users_configuration_is_overruled(tmp_path, setting, file):
    with jupyter_server(tmp_path, command=COMMAND, env=configured(tmp_path, [setting], file)) as s:
        assert_opens_the_lessons(s, LESSONS)


def test_the_real_command_serves_the_lessons_on_loopback_behind_a_token(tmp_path):
    other = {"argv": ["another-python"], "display_name": "Other", "language": "python"}
    write_json(tmp_path / "data/kernels/python3/kernel.json", other)
    env = {"JUPYTER_DATA_DIR": str(tmp_path / "data"), "JUPYTER_PREFER_ENV_PATH": "0"}
    env |= configured(tmp_path, FOLDER_SETTINGS)
    with jupyter_server(tmp_path, "my lessons", command=COMMAND, env=env) as server:
        assert server.root == tmp_path / "my lessons"
        assert server.url.endswith("/kept/")
        assert_opens_the_lessons(server, LESSONS)
        assert urlsplit(server.url).hostname in ("localhost", "127.0.0.1")
        assert len(server.token) >= 32
        assert ask(server, "GET", "api/contents", token=False).status_code == 403
        kernel = ask(server, "GET", "api/kernelspecs/python3").json()["spec"]
        assert Path(kernel["argv"][0]).parent == Path(sys.executable).parent
