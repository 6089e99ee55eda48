"""What a wheel holds, and that the command works once installed away from the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from browser.jupyter_process import jupyter_server
from visitor import assert_opens_the_lessons

from specshrink_edu import __version__

ROOT = Path(__file__).resolve().parents[2]
LESSONS = sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))
SHARED = f"specshrink_edu-{__version__}.data/data"
PLUGIN = f"{SHARED}/share/jupyter/labextensions/specshrink-edu"


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A copy of the project, with the litter that working in it leaves."""
    folder = tmp_path_factory.mktemp("project")
    for name in ("specshrink_edu", "notebooks"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    for name in ("Untitled.ipynb", "my_data.csv", ".ipynb_checkpoints/00_x-checkpoint.ipynb"):
        (folder / "notebooks" / name).parent.mkdir(exist_ok=True)
        (folder / "notebooks" / name).write_text("{}")
    return folder


@pytest.fixture(scope="module")
def wheel(project, tmp_path_factory):
    """Built by way of the source distribution, so that both are tested."""
    out = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", out, project)
    (built,) = out.glob("*-py3-none-any.whl")
    return built


@pytest.fixture
def git_url(project):
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    run("git", "init", cwd=project)
    run("git", "add", ".", cwd=project)
    settings = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    run("git", *settings, "commit", "-m", "test", cwd=project)
    return f"git+{project.as_uri()}"


def test_the_wheel_holds_the_package_the_lessons_the_extension_and_no_more(project, wheel):
    files = [path for path in project.glob("specshrink_edu/**/*") if path.is_file()]
    package = {p.relative_to(project).as_posix() for p in files if "__pycache__" not in p.parts}
    lessons = {f"specshrink_edu/jupyter/notebooks/{lesson.name}" for lesson in LESSONS}
    extension = {
        f"{SHARED}/etc/jupyter/jupyter_server_config.d/specshrink_edu.json",
        f"{PLUGIN}/install.json",
        f"{PLUGIN}/package.json",
        f"{PLUGIN}/schemas/specshrink-edu/plugin.json",
        f"{PLUGIN}/static/remoteEntry.js",
    }
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
        assert names == package | lessons | extension
        plugin = json.loads(archive.read(f"{PLUGIN}/package.json"))
    assert plugin["version"] == __version__
    # Under its old address, a browser would go on using the last release's plugin.
    assert plugin["jupyterlab"]["_build"]["load"].endswith(f"?v={__version__}")


@pytest.mark.parametrize("source", ["wheel", "git_url"])
def test_installed_elsewhere_the_command_opens_the_lessons(request, project, source, tmp_path):
    # The new environment borrows this one's dependencies. It does not see our editable install
    # or our copy of the extension, which are found through a .pth file and through sys.prefix.
    prefix = tmp_path / "env"
    venv.create(prefix, symlinks=True)
    paths = sysconfig.get_paths("venv", vars={"base": prefix, "platbase": prefix})
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, command = (Path(paths["scripts"], name) for name in ("python", "specshrink-edu"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--no-compile"]
    package = request.getfixturevalue(source)
    run(python, "-m", "pip", "install", "--ignore-installed", *offline, package, cwd=tmp_path)

    where = "from specshrink_edu.jupyter.lessons import *; print(lesson_paths()[0])"
    assert Path(run(python, "-c", where, cwd=tmp_path)).is_relative_to(prefix.resolve())
    env = {"JUPYTERLAB_DIR": str(Path(sys.prefix, "share/jupyter/lab"))}
    with jupyter_server(tmp_path, command=[command], env=env) as server:
        assert server.root == tmp_path / "specshrink-lessons"
        assert_opens_the_lessons(server, [project / "notebooks" / each.name for each in LESSONS])
