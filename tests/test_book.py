"""The static book builds offline without a warning, and holds all that it should."""

import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

import specshrink_edu as ss

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))
SOURCES = [*LESSONS, *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """For each source, its page's path and content."""
    book = tmp_path_factory.mktemp("build") / "book"
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "-c", "docs", ".", book]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    paths = {source: book / source.relative_to(ROOT).with_suffix(".html") for source in SOURCES}
    return {s: (p, BeautifulSoup(p.read_bytes(), "html.parser")) for s, p in paths.items()}


def target(page, link):
    return (page.parent / unquote(urlsplit(link).path)).resolve()


def test_the_front_page_lists_every_page(pages):
    front, content = pages[ROOT / "docs/index.md"]
    listed = [target(front, link["href"]) for link in content.select(".toctree-wrapper a")]
    assert sorted([front, *listed]) == sorted(path for path, _ in pages.values())
    assert listed[: len(LESSONS)] == [pages[lesson][0] for lesson in LESSONS]


def test_all_that_a_page_loads_is_in_the_book(pages):
    for path, content in pages.values():
        links = [tag.get("src") or tag["href"] for tag in content.select("[src], link[href]")]
        assert [link for link in links if urlsplit(link).netloc] == []
        assert [link for link in links if not target(path, link).is_file()] == []


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: f"lesson{path.name[:2]}")
def test_a_lesson_has_its_pictures_with_their_alt_text(pages, lesson):
    outputs = [each for cell in nbformat.read(lesson, 4).cells for each in cell.get("outputs", [])]
    stored = [o.metadata["image/png"]["alt"] for o in outputs if "image/png" in o.get("data", {})]
    assert [image["alt"] for image in pages[lesson][1].select(".cell_output img")] == stored != []


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_all_maths_is_handed_to_mathjax(pages, source):
    _, content = pages[source]
    if content.select(".math"):
        assert content.select("script[src*=mathjax]")
    literal = {id(text) for tag in content.select(".math, code, pre") for text in tag.strings}
    prose = [text for text in content.select_one("div.body").strings if id(text) not in literal]
    assert [text for text in prose if re.search(r"\\[a-zA-Z]{2,}|\$\$|\$\S[^$]*\$", text)] == []


def test_the_reference_describes_every_public_name(pages):
    _, content = pages[ROOT / "docs/api.md"]
    described = {
        term["id"].rpartition(".")[2]
        for term in content.select("dt.sig[id]")
        if term.find_next_sibling("dd").get_text(strip=True)
    }
    assert {*ss.__all__, *ss.datasets.__all__, "inverse"} - described == {"datasets"}
