"""The book builds offline without a warning, holds all that it should, and works from disk.

The quick tests read a sample, in which one lesson is live with a few settings. The slow ones read
the whole book, and leave it in build/book.
"""

import inspect
import re
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from book_reader import (
    LESSONS,
    PHONE,
    ROOT,
    Live,
    build,
    is_cut,
    open_folds,
    outputs,
    page_of,
    reading,
    recordings,
    wake,
)
from browser.conftest import browser  # noqa: F401
from bs4 import BeautifulSoup
from course_contents import EXERCISES
from livebook.pages import mark
from livebook.states import MOST_SETTINGS
from PIL import Image

import specshrink_edu as ss
from specshrink_edu.exercises import Lesson
from specshrink_edu.exercises.question import LOCKED, REVEAL

SOURCES = [*LESSONS, *sorted(ROOT.glob("docs/*.md"))]
every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: f"lesson{path.name[:2]}")
whole_only = pytest.mark.parametrize(
    "book", [pytest.param("whole", marks=pytest.mark.slow)], indirect=True
)


@dataclass
class Book:
    folder: Path
    live: list[Path]
    most: int
    options: tuple[str, ...] = ()
    printed: str = ""


@pytest.fixture(scope="module", params=["sample", pytest.param("whole", marks=pytest.mark.slow)])
def book(request, tmp_path_factory):
    if request.param == "whole":
        book = Book(ROOT / "build/book", LESSONS, MOST_SETTINGS)
    else:
        options = ("-Dlive_lessons=00", "-Dlive_settings=12")
        book = Book(tmp_path_factory.mktemp("book"), LESSONS[:1], 12, options)
    book.printed = build(book.folder, *book.options)
    return book


@pytest.fixture(scope="module")
def pages(book):
    """For each source, its page's path and content."""
    paths = {source: page_of(book.folder, source) for source in SOURCES}
    return {s: (p, BeautifulSoup(p.read_bytes(), "html.parser")) for s, p in paths.items()}


@pytest.fixture(scope="module")
def read(browser, book):  # noqa: F811
    return lambda source, **device: reading(browser, page_of(book.folder, source), **device)


def target(page, link):
    return (page.parent / unquote(urlsplit(link).path)).resolve()


def test_the_front_page_lists_every_page(pages):
    front, content = pages[ROOT / "docs/index.md"]
    listed = [target(front, link["href"]) for link in content.select(".toctree-wrapper a")]
    assert sorted([front, *listed]) == sorted(path for path, _ in pages.values())
    assert listed[: len(LESSONS)] == [pages[lesson][0] for lesson in LESSONS]


def test_all_that_a_page_loads_is_in_the_book(pages):
    for path, content in pages.values():
        links = [tag["href"] for tag in content.select("link[href]")]
        for key in ("src", "srcset", "data-recording"):
            links += [tag[key] for tag in content.select(f"[{key}]")]
        assert [link for link in links if urlsplit(link).netloc] == []
        assert [link for link in links if not target(path, link).is_file()] == []


@every_lesson
def test_a_lesson_has_its_pictures_with_their_alt_text(pages, lesson):
    pictures = [output for output in outputs(lesson) if "image/png" in output.get("data", {})]
    stored = [picture.metadata["image/png"]["alt"] for picture in pictures]
    assert [image["alt"] for image in pages[lesson][1].select("article img")] == stored != []


@every_lesson
def test_a_lesson_has_its_questions_hints_and_solutions(pages, lesson):
    number, content = lesson.name[:2], pages[lesson][1]
    assert len(content.select(".ss-question")) == len(Lesson(int(number)).questions)
    exercises = [each for name, each in EXERCISES.items() if name.startswith(f"lesson{number}")]
    checked = {mark(output).get("check") for output in outputs(lesson)}
    exercises = [each for each in exercises if f"{number}.{each.name}" in checked]
    folds = [summary.text for summary in content.select("details:not([open]) > summary")]
    assert sum(fold.startswith("Hint ") for fold in folds) == sum(len(e.hints) for e in exercises)
    solutions = [s.parent.pre.text for s in content.select("summary") if s.text == "Solution"]
    names = sorted(re.match(r"def (\w+)", solution)[1] for solution in solutions)
    assert names == sorted(exercise.answer.__name__ for exercise in exercises)


@every_lesson
def test_a_lesson_says_how_to_get_a_kernel_and_never_assumes_one(pages, lesson):
    article = pages[lesson][1].article
    assert article.select('.ss-aside a[href$="book.html#what-needs-jupyter"]')
    assert not re.search(r"Run All|Shift\+Enter|Run this cell|Not attempted", article.text)


def test_every_explorer_is_shown_and_the_recordings_are_small(book, pages):
    for lesson in book.live:
        shown = [mark(output).get("explorer") for output in outputs(lesson)]
        roots = pages[lesson][1].select(".ss-explorer")
        live = [re.search(r"/(\w+)-", root["data-recording"])[1] for root in roots]
        assert live == [name for name in shown if name not in (None, "Workbench")]
    assert 0 < sum(f.stat().st_size for f in book.folder.glob("_live/*/recording.js")) < 25e6


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_all_maths_is_handed_to_mathjax(pages, source):
    _, content = pages[source]
    if content.select(".math"):
        assert content.select("script[src*=mathjax]")
    literal = {id(text) for tag in content.select(".math, code, pre") for text in tag.strings}
    prose = [text for text in content.article.strings if id(text) not in literal]
    assert [text for text in prose if re.search(r"\\[a-zA-Z]{2,}|\$\$|\$\S[^$]*\$", text)] == []


def test_the_reference_describes_every_public_name(pages):
    _, content = pages[ROOT / "docs/api.md"]
    described = {
        term["id"].rpartition(".")[2]
        for term in content.select("dt.sig[id]")
        if term.find_next_sibling("dd").get_text(strip=True)
    }
    names = {name for name in ss.__all__ if not inspect.ismodule(getattr(ss, name))}
    assert {*names, *ss.datasets.__all__, "inverse"} - described == set()


@pytest.mark.parametrize("book", ["sample"], indirect=True)
def test_the_first_build_shows_its_progress(book):
    assert len(re.findall(r"recording\.\.\. .*?\d+%", book.printed)) > len(recordings(LESSONS[0]))


def test_no_label_runs_off_a_phone_picture(book):
    pictures = [path for path in book.folder.glob("_live/*-*/*.png") if path.stem != "wide"]
    assert pictures and [path for path in pictures if is_cut(Image.open(path))] == []


@whole_only
def test_a_second_build_records_nothing_and_clears_what_is_stale(book):
    def made():
        return {file: file.stat().st_mtime_ns for file in book.folder.glob("_live/*-*/*")}

    before = made()
    (book.folder / "_live/Gone-0123").mkdir()
    (book.folder / "_live/Gone-0123/recording.js").touch()
    assert "recording..." not in build(book.folder, *book.options)
    assert made() == before != {}


def tells(live, name):
    """Say whether a control changes picture and sentence. It may need one other moved first.

    After a button, the sentence on the page also says which of the book's records this is.
    """
    values, start = live.values[name], live.explorer._state
    near = [start | {other: value} for other in live.values for value in live.values[other]]
    for setting in [start, *near]:
        seen = []
        for value in (values[0], values[len(values) // 2], values[-1]):
            live.move(setting | {name: value})
            seen.append((live.checksum(), live.sentence()))
        if all(len(set(each)) > 1 for each in zip(*seen, strict=True)):
            return True
    return False


@whole_only
def test_explorers_follow_their_controls_as_matplotlib_does(book, read):
    rng, idle, cut, shares = np.random.default_rng(0), [], set(), {}
    for lesson in book.live:
        with read(lesson) as page:
            for root, job in zip(wake(page), recordings(lesson, book.most), strict=True):
                live = Live(root, job)
                idle += [(job.name, name) for name in live.values if not tells(live, name)]
                for phone in (False, True):
                    live.lay_out(phone)
                    shares[job.name, phone] = live.differences(live.sample(rng)).mean()
                    cut |= {job.name} if phone and is_cut(live.image()) else set()
    print(f"At most {max(shares.values()):.2%} of the pixels differ.")
    unlike = {key: share for key, share in shares.items() if share > 0.02}
    assert not (idle or cut or unlike), f"{idle=} {cut=} {unlike=}"


def serious_faults(page):
    options = {"resultTypes": ["violations"], "preload": False}  # it cannot fetch from disk
    faults = Axe().run(page, options=options).response["violations"]
    serious = [fault for fault in faults if fault["impact"] in ("serious", "critical")]
    return {fault["id"]: [node["html"][:150] for node in fault["nodes"][:4]] for fault in serious}


@whole_only
def test_axe_finds_nothing_serious_on_a_desktop_or_on_a_dark_phone(book, read):
    found = {}
    for lesson, device in zip(book.live, cycle([{}, PHONE | {"color_scheme": "dark"}])):
        with read(lesson, **device) as page:
            wake(page)
            page.evaluate("document.querySelectorAll('[data-verdict]').forEach(b => b.click())")
            if faults := serious_faults(page):
                found[lesson.name, "phone" if device else "desktop"] = faults
    assert not found, str(found)


@whole_only
def test_no_page_scrolls_sideways_on_a_phone_and_pictures_keep_their_size(book, read):
    for source in SOURCES if book.live == LESSONS else book.live:
        with read(source, **PHONE) as page:
            wake(page)
            # The theme hides what overflows the window, so ask the article.
            overflow = page.locator("article").evaluate("a => a.scrollWidth - a.clientWidth")
            assert overflow <= 16, source.name  # its margin
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, source.name
            for image in page.locator("article img").all():
                image.evaluate("image => Object.assign(image, {loading: 'eager'}).decode()")
                # Pictures have two pixels to each of the page's, and labels of at least 9 points.
                assert image.evaluate("i => 2 * i.clientWidth / i.naturalWidth") > 0.8, source.name


@whole_only
def test_a_slider_follows_a_finger(read):
    with read(LESSONS[0], **PHONE) as page:
        root = wake(page)[1]
        slider = root.get_by_role("slider").first
        slider.evaluate("slider => slider.scrollIntoView({block: 'center', behavior: 'instant'})")
        box, touch = slider.bounding_box(), page.context.new_cdp_session(page)
        slider.tap(position={"x": 3, "y": box["height"] / 2})
        before = root.get_by_role("status").text_content()
        assert slider.input_value() == "0"
        for kind, shares in [("Start", [0.05]), ("Move", [0.5]), ("Move", [1]), ("End", [])]:
            y = box["y"] + box["height"] / 2
            points = [{"x": box["x"] + share * box["width"], "y": y} for share in shares]
            touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        assert slider.input_value() == slider.get_attribute("max")
        assert root.get_by_role("status").text_content() != before


@whole_only
def test_a_phone_keeps_the_controls_in_view_beside_a_tall_picture(read):
    with read(LESSONS[0], **PHONE) as page:
        root = wake(page)[1]
        controls, picture = root.locator(".ss-controls"), root.locator("canvas")
        root.evaluate("root => root.scrollIntoView({behavior: 'instant'})")
        page.evaluate("scrollBy({top: -100, behavior: 'instant'})")
        box = controls.bounding_box()
        assert box["y"] + box["height"] <= picture.bounding_box()["y"]
        page.evaluate("scrollBy({top: 400, behavior: 'instant'})")
        assert picture.bounding_box()["y"] < 0 < controls.bounding_box()["y"]


def test_an_explorer_loads_only_as_the_reader_nears_it(read):
    with read(LESSONS[0], viewport={"width": 800, "height": 400}) as page:
        first, last = page.locator(".ss-explorer").first, page.locator(".ss-explorer").last
        first.scroll_into_view_if_needed()
        first.locator("canvas").wait_for()
        assert (last.locator("img").count(), last.locator("canvas").count()) == (1, 0)


def assert_binds(question, box):
    right = list(question.options).index(question.right)
    options, verdict = box.locator("[data-verdict]"), box.locator(".ss-verdict")
    assert verdict.inner_text() == "" and "✓" not in box.inner_text()
    options.nth(right - 1).press("Enter")
    options.nth(right).press("Enter")  # too late
    if question.is_prediction:
        assert verdict.inner_text() == LOCKED and "✓" not in box.inner_text()
        box.get_by_role("button", name=REVEAL).press("Enter")
    assert verdict.inner_text().startswith("✗ Not so.")
    assert verdict.inner_text().endswith(question.why.replace("`", "").strip())
    assert [options.nth(k).inner_text()[0] for k in (right - 1, right)] == ["✗", "✓"]


def test_questions_bind(book, read):
    kinds = set()
    for lesson in book.live:
        asked = [mark(each)["question"] for each in outputs(lesson) if "question" in mark(each)]
        with read(lesson) as page:
            open_folds(page)
            for name, box in zip(asked, page.locator(".ss-question").all(), strict=True):
                question = Lesson(int(name[:2])).questions[name[3:]]
                assert_binds(question, box)
                kinds.add(question.is_prediction)
    assert kinds == {True, False}


def test_without_javascript_the_stills_and_the_questions_remain(browser, book):  # noqa: F811
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(page_of(book.folder, LESSONS[0]).as_uri())
        assert page.locator(".ss-explorer img").first.is_visible()
        question = page.locator(".ss-question").first
        assert question.locator("summary").is_visible()
        assert not question.locator("details p, button").first.is_visible()
