"""What holds only in Binder's environment. pytest collects this file when .ci/binder names it."""

from pathlib import Path

from jupyter_process import jupyter_server
from lab_page import lab_tab

from specshrink_edu.jupyter.lessons import DEFAULT_FOLDER, lesson_paths


def test_a_visitor_lands_on_the_first_lesson(browser):
    home = Path(__file__).resolve().parents[2]
    with (
        jupyter_server(home, "--ServerApp.base_url=/user/x/") as server,
        lab_tab(browser, server) as lab,
    ):
        lab.visit("")
        assert lab.page.evaluate("jupyterapp.version").startswith("4.4.")
        lab.wait_for_notebook(f"{DEFAULT_FOLDER}/{lesson_paths()[0].name}")
        assert lab.faults() == []
