"""Our widgets under ipywidgets 7. pytest collects this file when .ci/ipywidgets7 names it."""

import pandas as pd
import pytest
from course_contents import EXPLORERS
from jupyter_process import PATIENCE, SERVER_PYTHON, jupyter_server
from lab_page import lab_tab
from playwright.sync_api import expect
from toy_lesson import ONE_OF_EACH, WORKBENCH, every_explorer, write_notebook

import specshrink_edu as ss
from specshrink_edu.exercises import Lesson
from specshrink_edu.exercises.question import REVEAL

CLASSIC = (SERVER_PYTHON, "-m", "nbclassic", "--allow-root")
VERSION = "import ipywidgets; print('ipywidgets', ipywidgets.version_info[0])"


@pytest.fixture
def run(browser, tmp_path):
    expect.set_options(timeout=PATIENCE * 1000)
    with jupyter_server(tmp_path, command=CLASSIC) as server, lab_tab(browser, server) as lab:

        def run(*cells):
            write_notebook(tmp_path / "old.ipynb", "", *cells, VERSION)
            lab.page.goto(f"{server.url}notebooks/old.ipynb")
            lab.wait("window.Jupyter?.notebook?.kernel?.widget_manager")
            lab.wait("Jupyter.notebook.kernel.info_reply.status")
            lab.page.evaluate("Jupyter.notebook.execute_all_cells()")
            expect(lab.page.get_by_text("ipywidgets 7", exact=True)).to_be_visible()
            return lab.page

        yield run


def test_every_explorer_follows_its_first_control(run):
    explorers = run(*every_explorer()).locator(".ss-explorer")
    expect(explorers).to_have_count(len(EXPLORERS))
    for explorer in explorers.all():
        picture = explorer.locator("img")
        before = picture.get_attribute("src")
        control = explorer.locator(".ui-slider-handle, select").first
        at_start = control.evaluate("node => node.selectedIndex === 0 || node.style.left === '0%'")
        control.press("End" if at_start else "Home")
        expect(picture).not_to_have_attribute("src", before)
        picture.evaluate("picture => picture.decode()")
        expect(explorer.locator(".ss-error")).to_have_text("")


def test_a_question_a_check_and_the_progress_answer(run):
    page = run(ONE_OF_EACH)
    right = next(iter(Lesson(1).questions.values())).right
    for label in (right, REVEAL, "Hint", "Solution"):
        page.locator(".ss-panel").get_by_role("button", name=label).click()
    expect(page.locator(".ss-question")).to_contain_text("✓ Right.")
    expect(page.locator(".ss-check")).to_contain_text("Hint 1")
    expect(page.locator(".ss-check")).to_contain_text("def ")
    expect(page.locator(".ss-progress")).to_contain_text("Predictions1 of")


def test_the_workbench_goes_from_an_upload_to_a_saved_finding(run, tmp_path):
    page = run(WORKBENCH)
    bench = page.locator(".ss-workbench")
    table = pd.DataFrame(ss.paper_model().simulate(120, rng=0), columns=list("abcde"))
    for name, rows in [("first.csv", 100), ("second.csv", 120)]:
        content = table[:rows].to_csv(index=False).encode()
        with page.expect_file_chooser() as chooser:
            bench.locator(".ss-upload").click()
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})
        expect(bench.locator(".ss-caption")).to_contain_text(f"{name}: 5 series at {rows} times")
    bench.get_by_role("button", name="2 Prepare").click()
    bench.locator(".ss-leave_out select").select_option(index=5)
    expect(bench.locator(".ss-caption")).to_contain_text("4 series")
    for step, words in [("3", "held-out loss"), ("4", "coherence of"), ("5", "among 4 series")]:
        bench.locator(".ss-steps button", has_text=step).click()
        expect(bench.locator(".ss-caption")).to_contain_text(words)
        bench.locator(".ss-picture").evaluate("picture => picture.decode()")
    bench.locator(".ss-save").click()
    expect(bench.get_by_role("link", name="Download results.zip")).to_be_visible()
    assert (tmp_path / "results/links.csv").exists()
    expect(bench.locator(".ss-error")).to_have_text("")
