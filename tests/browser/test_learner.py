"""A learner commits, fails, takes a hint, passes, restarts, and finds it all remembered."""

from lab_page import PANEL
from playwright.sync_api import expect

from specshrink_edu.exercises import Lesson, progress

NOTEBOOK = "00_start_here.ipynb"


def fill_in(lab, old, new):
    """Edit the stub, and run it and its check."""
    lab.page.evaluate(
        """([old, text]) => {
            const notebook = probe.panel().content;
            const source = (cell) => cell.model.sharedModel.getSource();
            const index = notebook.widgets.findIndex((cell) => source(cell).startsWith("def my_"));
            const stub = notebook.widgets[index];
            stub.model.sharedModel.setSource(source(stub).replace(old, text));
            notebook.deselectAll();
            notebook.activeCellIndex = index;
        }""",
        [old, new],
    )
    for _ in range(2):
        lab.run("notebook:run-cell-and-select-next")


def test_from_a_prediction_to_the_progress_after_a_restart(lab):
    expect.set_options(timeout=60_000)
    lab.open(NOTEBOOK)
    lab.run()
    question, check, own = (
        lab.page.locator(f"{PANEL} .ss-{kind}").first for kind in ("question", "check", "progress")
    )
    why = Lesson(0).questions["waves"].why
    question.get_by_role("button", name="Still about 0.8").click()
    expect(question).to_contain_text("Locked in")
    expect(question).not_to_contain_text(why)
    question.get_by_role("button", name="Show the verdict").click()
    expect(question).to_contain_text(f"✗ Not so. The answer is “About 0.5”. {why}")

    expect(check).to_contain_text("Not attempted yet")
    fill_in(lab, "probe = ...", "probe = np.exp(-1j * omega * t)")
    fill_in(lab, "total / ...", "total / np.sqrt(2 * np.pi * T^1)")
    expect(check).to_contain_text("✗ Not yet.")
    check.get_by_role("button", name="Hint").click()
    expect(check).to_contain_text("Hint 1 of 3")
    expect(check.locator("mjx-container").first).to_be_visible()
    fill_in(lab, "T^1", "T")
    expect(check).to_contain_text("✓ Correct.")
    expect(own).to_contain_text("Exercises1 of 1")

    first_kernel = lab.evaluate("__import__('os').getpid()")
    lab.page.evaluate("probe.panel().sessionContext.restartKernel()")
    lab.wait_for_notebook(NOTEBOOK)
    assert lab.evaluate("__import__('os').getpid()") != first_kernel
    fill_in_blank = "probe.panel().content.widgets.find(c => c.model.getMetadata('tags') == 'stub')"
    lab.page.evaluate(f"{fill_in_blank}.model.sharedModel.setSource('def my_dft(x, omega): pass')")
    lab.run()
    expect(check).to_contain_text("✗ Not yet.")
    expect(own).to_contain_text("Predictions1 of 4")
    expect(own).to_contain_text("Exercises1 of 1")
    assert (lab.server.root / progress.FILE_NAME).is_file()

    lab.save()
    lab.close_notebook()
    lab.open_here(NOTEBOOK, kernel=False)
    assert lab.faults() == []
    expect(lab.page.locator(PANEL).get_by_text("Still about 0.8")).to_be_visible()
    expect(lab.page.locator(PANEL).get_by_text(why)).to_be_hidden()
