"""Fixtures for tests in a real browser.

`lab` is a logged-in tab (see lab_page.Lab) on a server whose root holds a copy of the lessons:

    lab.open("10_your_data.ipynb"); lab.run(); lab.page.locator(...); lab.settle()
"""

import os

import pytest
from jupyter_process import chromium, find_chromium, jupyter_server
from lab_page import lab_tab

from specshrink_edu.jupyter.lessons import copy_lessons


# Playwright keeps an event loop running, which would break other tests that start their own.
@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        reason = "there is no Chromium on PATH (on Debian: apt-get install chromium)"
        if os.environ.get("SPECSHRINK_REQUIRE_BROWSER") == "1":
            pytest.fail(f"SPECSHRINK_REQUIRE_BROWSER is set, but {reason}")
        pytest.skip(reason)
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    root = tmp_path_factory.mktemp("lessons")
    copy_lessons(root)
    with jupyter_server(root) as running:
        yield running


@pytest.fixture
def lab(browser, server):
    with lab_tab(browser, server) as tab:
        yield tab
        tab.page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")


@pytest.fixture(scope="module")
def loaded_lab(browser, server):
    with lab_tab(browser, server) as tab:
        tab.visit()
        yield tab


@pytest.fixture
def shared_lab(loaded_lab):
    """Like `lab`, but JupyterLab is loaded once for a module: use `open_here`."""
    # An empty work area gets a Launcher, which must not arrive later and cover a notebook.
    loaded_lab.page.locator(".jp-Launcher").wait_for()
    yield loaded_lab
    loaded_lab.page.keyboard.press("Escape")  # A dialog left by a failure would block the rest.
    loaded_lab.page.evaluate(
        """() => {
            for (const widget of [...jupyterapp.shell.widgets("main")]) widget.dispose();
            return jupyterapp.serviceManager.sessions.shutdownAll();
        }"""
    )
