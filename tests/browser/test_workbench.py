"""Lesson 10's workbench in JupyterLab, from an upload to a finding and a download."""

import csv
import runpy
import zipfile

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from explorer_checks import state
from jupyter_process import PATIENCE
from PIL import Image
from playwright.sync_api import expect

import specshrink_edu as ss

NAMES = ["<b>x</b>", "$a_$", "=1+1", 'it\'s "q"', "plain"]
ROOM = 647  # pixels of a notebook that JupyterLab shows on a screen of 1366 x 768
FILE = '=1+1 <b>$a_$ it\'s "q".csv'


def awkward_file():
    """Awkward names, beside a first column that could be times or a series."""
    dial = pd.Index(range(100, 700, 5), name="dial")
    frame = pd.DataFrame(ss.paper_model().simulate(120, rng=0), dial, NAMES)
    return {"name": FILE, "mimeType": "text/csv", "buffer": frame.to_csv().encode()}


@pytest.mark.slow
def test_from_upload_to_download(lab, tmp_path, capsys):
    lab.open("10_your_data.ipynb")
    lab.run()
    bench = lab.explorers()[-1]
    seen = [state(bench)]

    def look(sentence):
        """Wait for the sentence, and check what must hold in every state."""
        expect(bench.locator(".ss-caption")).to_contain_text(sentence, timeout=PATIENCE * 200)
        lab.settle()
        seen.append(now := state(bench))
        assert now["clipped"] == []
        assert bench.locator("b, mjx-container").count() == 0
        return now

    def press(label):
        bench.get_by_role("button", name=label, exact=True).click()

    with lab.page.expect_file_chooser() as chooser:
        bench.locator(".ss-upload").click()
    chooser.value.set_files(awkward_file())
    assert look("Still in use")["error"] == ""
    expect(bench.locator(".ss-notes")).to_contain_text(f"A question about {FILE}")
    expect(bench.locator(".ss-picture")).to_be_hidden()
    bench.locator('.ss-messages button[title="time=True"]').click()
    assert look(f"{FILE}: 5 series at 120 times")["error"] == ""

    press("2 Prepare")
    bench.locator(".ss-leave_out select").select_option(index=4)
    bench.get_by_label("Standardise").check()
    assert look("standardised: 4 series")["height"] <= ROOM
    options = bench.locator(".ss-leave_out option").all_text_contents()
    assert [text.replace("\xa0", " ") for text in options[1:]] == NAMES

    press("3 Compare")
    bench.get_by_label("Span m").fill("7")
    bench.get_by_label("Span m").press("Enter")
    compared = look("span 7. The least held-out loss")
    press("4 Estimate")
    look("coherence of <b>x</b> and $a_$")
    assert bench.locator(".ss-estimator select").input_value() == "best on held-out rows"
    assert bench.locator(".ss-picture").evaluate("image => image.naturalWidth") == 1680
    assert len({each["pictures"][0] for each in seen}) == 5

    press("5 Finding")
    assert look("ordinary links among 4 series")["height"] <= ROOM
    bench.get_by_label("Draw links").select_option("direct (partial)")
    look("partial link")
    words = bench.locator(".ss-notes p").all_text_contents()
    assert words[0].startswith("<b>x</b> and $a_$ are linked")
    faults = Axe().run(lab.page, context=".ss-workbench").response["violations"]
    assert [each["id"] for each in faults if each["impact"] in ("serious", "critical")] == []

    press("Save")
    with lab.page.expect_download() as download:
        bench.get_by_role("link", name="Download results.zip").click()
    assert look("partial link")["error"] == ""
    assert repr([NAMES[3]]) in bench.locator(".ss-saved pre").text_content()
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(tmp_path)
    assert Image.open(tmp_path / "results/network.png").width == 1680
    assert Image.open(tmp_path / "results/picture.png").size == (1680, 580)
    run = runpy.run_path(str(tmp_path / "results/reproduce.py"))
    assert run["comparison"].verdict() in compared["caption"]
    assert words[:4] == capsys.readouterr().out.splitlines()[-4:]
    with (tmp_path / "results/links.csv").open(encoding="utf-8") as file:
        names = {row[side] for row in csv.DictReader(file) for side in ("first", "second")}
    assert names == {"<b>x</b>", "$a_$", "'=1+1", "plain"}
