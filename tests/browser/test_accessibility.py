"""Our widgets in JupyterLab, for a learner with a keyboard and a screen reader."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from course_contents import EXPLORERS
from jupyter_process import PATIENCE
from playwright.sync_api import expect
from toy_lesson import ONE_OF_EACH, WORKBENCH, every_explorer, write_notebook

from specshrink_edu.exercises import Lesson
from specshrink_edu.exercises.question import LOCKED, REVEAL
from specshrink_edu.explorers.lesson01 import RankOne

OURS = ".ss-explorer, .ss-panel"


@pytest.fixture
def run(shared_lab, request):
    def run(*cells):
        name = f"{request.node.name}.ipynb"
        write_notebook(shared_lab.server.root / name, "", *cells)
        shared_lab.open_here(name)
        shared_lab.run()
        assert shared_lab.faults() == []
        return shared_lab

    expect.set_options(timeout=PATIENCE * 200)
    return run


def grave_faults(lab, themes=("Light", "Dark")):
    """List what axe-core finds serious or critical within our widgets."""
    faults = []
    for theme in themes:
        name = f"JupyterLab {theme}"
        if lab.page.evaluate("document.body.dataset.jpThemeName") != name:
            lab.command("apputils:change-theme", theme=name)
            lab.wait("name => document.body.dataset.jpThemeName === name", name)
            lab.page.locator("#jupyterlab-splash").wait_for(state="detached")
        faults += [
            f"{theme}, {rule['id']}: {node['html'][:120]} {node['failureSummary']}"
            for rule in Axe().run(lab.page, context=OURS).response["violations"]
            for node in rule["nodes"]
            if node["impact"] in ("serious", "critical")
        ]
    return faults


def tab_to(lab, target):
    """Come to an element with the Tab key, and see that it shows that it has the focus."""
    target.focus()
    lab.page.keyboard.press("Shift+Tab")
    lab.page.keyboard.press("Tab")
    expect(target).to_be_focused()
    expect(target).to_have_css("outline-style", "solid")


def press(lab, key):
    lab.page.keyboard.press(key)
    lab.settle()


def assert_explorer_speaks(lab):
    explorer, control = lab.explorers()[0], RankOne._controls["n_times"]
    slider = explorer.get_by_role("slider", name=control.label, exact=True)
    expect(slider).to_have_attribute("aria-valuetext", "64")
    region = explorer.get_by_role("status").element_handle()
    before = region.inner_text()
    tab_to(lab, slider)
    press(lab, "End")
    expect(slider).to_have_attribute("aria-valuetext", list(control.options)[-1])
    sentence = RankOne(n_times=control.ends()[-1])._sentence
    assert region.evaluate("node => node.isConnected")
    assert region.inner_text().strip("\u200b\n") == sentence != before
    alt = explorer.get_by_role("img").get_attribute("alt")
    assert "Eigenvalues" in alt and alt.endswith(sentence)


def assert_question_speaks(lab):
    question = next(iter(Lesson(1).questions.values()))
    panel = lab.page.locator(".ss-question")
    region = panel.get_by_role("status").element_handle()
    tab_to(lab, panel.get_by_role("button", name=question.right, exact=True))
    press(lab, "Enter")
    assert LOCKED in region.inner_text()
    tab_to(lab, panel.get_by_role("button", name=REVEAL))
    press(lab, "Enter")
    assert "✓ Right." in region.inner_text()
    expect(panel.get_by_role("status")).to_be_focused()


def assert_check_speaks(lab):
    panel = lab.page.locator(".ss-check")
    expect(lab.page.locator("body > [role=status]")).to_contain_text("✗ Not yet.")
    region = panel.get_by_role("status").element_handle()
    for label, key in [("Hint", "Enter"), ("Solution", "Space")]:
        tab_to(lab, panel.get_by_role("button", name=label))
        press(lab, key)
    panel.locator("pre").last.wait_for()
    assert "Hint 1" in region.inner_text()


def test_one_widget_of_each_kind_can_be_used_unseen(run):
    lab = run(ONE_OF_EACH)
    assert lab.page.get_by_text("Binder").count() == 0
    assert_explorer_speaks(lab)
    assert_question_speaks(lab)
    assert_check_speaks(lab)
    assert grave_faults(lab) == []
    lab.page.locator(".ss-picture").evaluate("picture => picture.removeAttribute('alt')")
    (planted,) = grave_faults(lab, ["Dark"])
    assert "image-alt" in planted


@pytest.mark.slow
def test_axe_passes_every_explorer(run):
    lab = run(*every_explorer())
    assert len(lab.explorers()) == len(EXPLORERS)
    assert grave_faults(lab) == []


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["Dark", "Light"])
def test_axe_passes_every_step_of_the_workbench(run, theme):
    lab = run(WORKBENCH)
    steps = lab.page.locator(".ss-steps button").all()
    assert steps
    for step in steps:
        step.press("Enter")
        lab.settle()
        expect(step).to_have_attribute("aria-pressed", "true")
        assert grave_faults(lab, [theme]) == []
