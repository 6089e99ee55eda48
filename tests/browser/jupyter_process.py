"""Start a private Jupyter server on loopback, and a Chromium to visit it."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

# Every wait ends as soon as its condition holds. This is only when to give up, in seconds.
PATIENCE = float(os.environ.get("SPECSHRINK_PATIENCE", 120))
# Set this to test another environment's JupyterLab and kernel with this one's Playwright.
SERVER_PYTHON = os.environ.get("SPECSHRINK_SERVER_PYTHON", sys.executable)
JUPYTERLAB = (SERVER_PYTHON, "-m", "jupyterlab", "--allow-root")


@dataclass
class Server:
    url: str  # ends with the base URL, and so with a slash
    token: str
    root: Path
    pid: int
    log: Path


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(),
            args=["--disable-gpu", "--disable-quic"],
            timeout=PATIENCE * 1000,
        )
        try:
            yield browser
        finally:
            browser.close()


def write_json(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content))


def _configure(config, dark, whole_notebook):
    """Keep Jupyter off the network, and nbgrader, which only the tests need, out of the page."""
    parts = ("formgrader", "validate_assignment", "assignment_list", "course_list")
    unused = ["jupyter_lsp", *(f"nbgrader.server_extensions.{part}" for part in parts)]
    write_json(
        config / "jupyter_server_config.json",
        {
            "ServerApp": {"jpserver_extensions": dict.fromkeys(unused, False)},
            "JupyterNotebookApp": {"expose_app_in_browser": True},
            "LabApp": {
                "expose_app_in_browser": True,
                "extension_manager": "readonly",
                "news_url": None,
                "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            },
        },
    )
    write_json(
        config / "labconfig" / "page_config.json",
        {"disabledExtensions": {"@jupyter/nbgrader": True}},
    )
    settings = {
        "apputils-extension/notification": {"fetchNews": "false"},
        "apputils-extension/themes": {"theme": f"JupyterLab {'Dark' if dark else 'Light'}"},
        "docmanager-extension/plugin": {"autosave": False},
        "notebook-extension/tracker": {"windowingMode": "none"} if whole_notebook else {},
    }
    for name, values in settings.items():
        write_json(config / f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings", values)


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _wait_until_listening(process, runtime, log):
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        try:
            info = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
            socket.create_connection((info["hostname"], info["port"])).close()
            return info
        except (StopIteration, ValueError, OSError):
            time.sleep(0.1)
    raise RuntimeError(f"Jupyter did not start:\n{log.read_text()}")


@contextmanager
def jupyter_server(folder, *options, command=JUPYTERLAB, dark=False, whole_notebook=True, env=()):
    """Run `command` in `folder`, sharing no settings or state with the user's own Jupyter.

    With `whole_notebook`, cells that are off screen are rendered too, so that all can be checked.
    """
    with tempfile.TemporaryDirectory(prefix="specshrink-jupyter-") as name:
        home = Path(name)
        _configure(home / "config", dark, whole_notebook)
        environment = {
            **{key: value for key, value in os.environ.items() if not key.startswith("JUPYTER")},
            "JUPYTER_CONFIG_DIR": str(home / "config"),
            "JUPYTER_DATA_DIR": str(home / "data"),
            "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
            "IPYTHONDIR": str(home / "ipython"),
            "OPENBLAS_NUM_THREADS": "1",
            **dict(env),
        }
        log = home / "server.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, "--no-browser", f"--port={_free_port()}", *options],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        try:
            info = _wait_until_listening(process, home / "runtime", log)
            yield Server(info["url"], info["token"], Path(info["root_dir"]), process.pid, log)
        finally:
            process.terminate()
            try:
                process.wait(60)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
