"""The Launcher tile, the Help menu and the palette, in JupyterLab and in Notebook 7."""

import shutil

import nbformat
import pytest
from explorer_checks import SLIDER, drag_fast, work_controls
from jupyter_process import jupyter_server
from lab_page import Lab
from playwright.sync_api import expect

from specshrink_edu.exercises import progress
from specshrink_edu.jupyter.lessons import DEFAULT_FOLDER, lesson_paths

TITLE = "Spectral shrinkage"
OPEN, FRESH_COPY = f"{TITLE}: Open the Lessons", f"{TITLE}: Fresh Copy of a Lesson…"
LESSONS = lesson_paths()
FIRST = f"{DEFAULT_FOLDER}/{LESSONS[0].name}"
HOSTS = {"laptop": ("/", {}), "binder": ("/user/x/", {"BINDER_LAUNCH_HOST": "http://localhost/"})}


@pytest.fixture(scope="module", params=[pytest.param("laptop", marks=pytest.mark.slow), "binder"])
def server(request, browser, tmp_path_factory):
    """A server in an empty home, rendering notebooks as JupyterLab does by default."""
    base, env = HOSTS[request.param]
    home, option = tmp_path_factory.mktemp("home"), f"--ServerApp.base_url={base}"
    with jupyter_server(home, option, whole_notebook=False, env=env) as running:
        assert running.url.endswith(base)
        yield running


@pytest.fixture(autouse=True)
def folder(server):
    """Where the lessons go. Each test starts without it."""
    path = server.root / DEFAULT_FOLDER
    shutil.rmtree(path, ignore_errors=True)
    return path


def assert_only_binder_warns(lab):
    warning = lab.page.get_by_role("alert").filter(has_text="Binder keeps nothing")
    if lab.server.url.endswith(HOSTS["binder"][0]):
        assert progress.FILE_NAME in warning.inner_text()
        expect(warning).to_be_in_viewport(ratio=1)
        warning.get_by_role("button").press("Enter")
    assert warning.count() == 0


def click_tile(lab):
    tile = lab.page.locator(".jp-LauncherCard", has_text=TITLE)
    tile.locator("img").evaluate("icon => icon.decode()")  # Fails unless there is a picture.
    tile.click()


def choose_from_help(lab, label):
    lab.page.locator(".lm-MenuBar-item", has_text="Help").click()
    lab.page.locator(".lm-Menu-item", has_text=label).click()


def choose_from_palette(lab, label):
    lab.command("apputils:activate-command-palette")
    lab.page.locator(".lm-CommandPalette-input").fill(label)
    lab.page.locator(".lm-CommandPalette-item", has_text=label).click()


def assert_lesson_is_live(lab):
    lab.command("notebook:run-all-cells")
    lab.settle()
    # Cells that are off screen are not in the page until the learner scrolls to them.
    lab.page.evaluate(
        """() => {
            const notebook = probe.panel().content;
            const hasSliders = output => output.metadata?.specshrink_edu?.explorer === "TwoSeries";
            notebook.activeCellIndex = notebook.widgets.findIndex(
                cell => cell.model.outputs?.toJSON().some(hasSliders));
            return notebook.scrollToItem(notebook.activeCellIndex, "center");
        }"""
    )
    explorer = lab.page.locator(".jp-Cell.jp-mod-active .ss-explorer")
    explorer.locator(".ss-picture").wait_for()
    lab.settle()
    assert [*work_controls(lab, explorer), *drag_fast(lab, explorer)] == []
    # A control that has the focus must not swallow the key that runs the cell.
    count = "probe.panel().model.cells.get(index).executionCount"
    index = lab.page.evaluate("probe.panel().content.activeCellIndex")
    before = lab.page.evaluate(f"index => {count}", index)
    explorer.locator(SLIDER).first.press("Shift+Enter")
    lab.wait(f"index => {count} > {before}", index)
    lab.settle()


def test_a_learner_starts_from_the_tile_and_never_loses_work(shared_lab, folder):
    lab = shared_lab
    assert_only_binder_warns(lab)
    click_tile(lab)
    lab.wait_for_notebook(FIRST)
    assert sorted(path.name for path in folder.glob("*.ipynb")) == [path.name for path in LESSONS]
    assert_lesson_is_live(lab)
    lab.page.evaluate("probe.panel().model.cells.get(0).sharedModel.setSource('My notes')")
    lab.save()
    lab.close_notebook()
    mine = folder / LESSONS[0].name
    edited = mine.read_bytes()
    assert b"My notes" in edited

    choose_from_help(lab, OPEN)
    lab.wait_for_notebook(FIRST)
    assert lab.page.evaluate("probe.panel().model.cells.get(0).sharedModel.source") == "My notes"

    choose_from_palette(lab, FRESH_COPY)
    dialog = lab.page.locator(".jp-Dialog")
    dialog.wait_for()
    assert dialog.locator("option").all_inner_texts() == [path.name for path in LESSONS]
    dialog.get_by_role("button", name="Copy").click()
    fresh = f"{LESSONS[0].stem}_fresh.ipynb"
    lab.wait_for_notebook(f"{DEFAULT_FOLDER}/{fresh}")
    assert nbformat.read(folder / fresh, 4).cells == nbformat.read(LESSONS[0], 4).cells
    assert mine.read_bytes() == edited


def test_a_refusal_is_explained_in_the_page(shared_lab, folder):
    folder.write_text("in the way")
    try:
        choose_from_palette(shared_lab, OPEN)
        dialog = shared_lab.page.locator(".jp-Dialog")
        assert "Rename the file" in dialog.inner_text()
        dialog.locator(".jp-Dialog-footer button").click()
        assert folder.read_text() == "in the way"
    finally:
        folder.unlink()


@pytest.mark.slow
@pytest.mark.parametrize("server", ["binder"], indirect=True)
def test_notebook_7_opens_the_lessons_from_its_help_menu(lab):
    lab.visit("tree")
    with lab.page.context.expect_page() as opened:
        choose_from_help(lab, OPEN)
    lesson = Lab(opened.value, lab.server)
    lesson.wait_for_notebook(FIRST)
    assert lesson.page.url == f"{lab.server.url}notebooks/{FIRST}"
    assert_only_binder_warns(lesson)
    assert_lesson_is_live(lesson)
