"""The server extension, on a real server with a prefix, its own storage and an authorizer."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pytest
from browser.jupyter_process import jupyter_server
from nbformat.v4 import new_code_cell, new_notebook, new_output
from visitor import ask

from specshrink_edu.jupyter.lessons import DEFAULT_FOLDER, copy_lessons, lesson_paths

ROUTE = "specshrink-edu/lessons"
LESSONS = lesson_paths()
NAMES = [lesson.name for lesson in LESSONS]
FRESH_COPY = f"{ROUTE}/{NAMES[-1]}"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    root = tmp_path_factory.mktemp("hub")
    (root / "store").mkdir()
    with jupyter_server(
        root,
        "--ServerApp.base_url=/user/x/",
        "--ServerApp.contents_manager_class=hub_like.StoredElsewhere",
        "--ServerApp.authorizer_class=hub_like.GuestsOnlyRead",
        env={"PYTHONPATH": str(Path(__file__).parent)},
    ) as running:
        yield running


@pytest.fixture(autouse=True)
def home(server):
    """The learner's files, of which there are none at first."""
    store = server.root / "store"
    shutil.rmtree(store)
    store.mkdir()
    return store


def names_in(folder):
    return sorted(path.name for path in folder.glob("[!.]*"))


def test_the_routes_are_under_the_base_url(server):
    assert server.url.endswith("/user/x/")
    assert ask(server, "GET", ROUTE).json() == {"lessons": NAMES}
    assert ask(server, "GET", f"../../{ROUTE}").status_code == 404


@pytest.mark.parametrize(
    ("method", "route"), [("GET", ROUTE), ("POST", ROUTE), ("POST", FRESH_COPY)]
)
@pytest.mark.parametrize("login", [{}, {"Authorization": "token wrong"}], ids=["none", "wrong"])
def test_a_visitor_who_has_not_logged_in_is_refused(server, home, method, route, login):
    # With a matching cookie and header, the refusal cannot come from the check against forgery.
    headers = {"Cookie": "_xsrf=abcd", "X-XSRFToken": "abcd", **login}
    answer = ask(server, method, route, token=False, headers=headers)
    assert answer.status_code == 403
    assert "xsrf" not in answer.text.lower()
    assert names_in(home) == []


@pytest.mark.parametrize("route", [ROUTE, FRESH_COPY])
def test_a_user_who_may_not_write_is_refused(server, home, route):
    assert ask(server, "GET", ROUTE, headers={"X-Guest": "1"}).ok
    assert ask(server, "POST", route, headers={"X-Guest": "1"}).status_code == 403
    assert names_in(home) == []


def test_the_lessons_are_written_through_the_contents_manager(server, home):
    assert ask(server, "POST", ROUTE).json() == {"path": f"{DEFAULT_FOLDER}/{NAMES[0]}"}
    assert names_in(server.root) == ["store"]
    assert names_in(home / DEFAULT_FOLDER) == NAMES
    for lesson in LESSONS:
        assert nbformat.read(home / DEFAULT_FOLDER / lesson.name, 4) == nbformat.read(lesson, 4)


def test_only_missing_lessons_are_written(server, home):
    folder = home / DEFAULT_FOLDER
    folder.mkdir()
    (folder / NAMES[0]).write_bytes(b"my work, not even valid JSON")
    assert ask(server, "POST", ROUTE).ok
    assert (folder / NAMES[0]).read_bytes() == b"my work, not even valid JSON"
    assert names_in(folder) == NAMES


def test_a_server_that_was_started_among_the_lessons_makes_no_second_set(server, home):
    copy_lessons(home)
    (home / NAMES[-1]).unlink()
    assert ask(server, "POST", ROUTE).json() == {"path": NAMES[0]}
    assert names_in(home) == NAMES


def test_one_stray_lesson_does_not_attract_the_rest(server, home):
    shutil.copy(LESSONS[0], home)
    assert ask(server, "POST", ROUTE).ok
    assert names_in(home) == [NAMES[0], DEFAULT_FOLDER]


def test_a_file_in_the_way_is_named_and_kept(server, home):
    (home / DEFAULT_FOLDER).write_text("mine")
    answer = ask(server, "POST", ROUTE)
    assert answer.status_code == 409
    assert f"named {DEFAULT_FOLDER}, but a file has that name" in answer.json()["message"]
    assert (home / DEFAULT_FOLDER).read_text() == "mine"


def test_fresh_copies_get_new_names_even_when_asked_for_at_once(server, home):
    (home / DEFAULT_FOLDER).mkdir()
    mine = [home / DEFAULT_FOLDER / f"{LESSONS[-1].stem}{end}.ipynb" for end in ("", "_fresh")]
    for path in mine:
        path.write_text("my work")
    with ThreadPoolExecutor() as pool:
        paths = set(pool.map(lambda _: ask(server, "POST", FRESH_COPY).json()["path"], range(4)))
    assert len(paths) == 4
    assert [path.read_text() for path in mine] == ["my work"] * 2
    for path in paths:
        assert nbformat.read(home / path, 4) == nbformat.read(LESSONS[-1], 4)


@pytest.mark.parametrize("name", ["99_no_such.ipynb", f"..%2Fnotebooks%2F{NAMES[0]}"])
def test_only_lessons_can_be_copied(server, home, name):
    answer = ask(server, "POST", f"{ROUTE}/{name}")
    assert (answer.status_code, names_in(home)) == (404, [])
    assert answer.json()["message"] == "The course has no lesson of that name."


def test_saving_drops_the_widget_of_our_output_and_of_no_other(server, home):
    data = {"application/vnd.jupyter.widget-view+json": {"model_id": "a"}, "image/png": "AAAA"}
    marks = [{"specshrink_edu": {"explorer": "Toy"}}, {}]
    outputs = [new_output("display_data", data, metadata=mark) for mark in marks]
    model = {"type": "notebook", "content": new_notebook(cells=[new_code_cell(outputs=outputs)])}
    assert ask(server, "PUT", "api/contents/mine.ipynb", json=model).ok
    ours, theirs = nbformat.read(home / "mine.ipynb", 4).cells[0].outputs
    assert (ours.data, theirs.data) == ({"image/png": "AAAA"}, data)


@pytest.mark.parametrize(
    "setting",
    [
        "FileContentsManager.preferred_dir",
        pytest.param("ServerApp.preferred_dir", marks=pytest.mark.slow),
    ],
)
def test_where_the_root_is_shared_the_lessons_go_to_the_preferred_folder(tmp_path, setting):
    mine = tmp_path / "home/a learner"
    mine.mkdir(parents=True)
    copy_lessons(tmp_path / DEFAULT_FOLDER)  # a classmate's
    with jupyter_server(tmp_path, f"--{setting}={mine}") as hub:
        folder = f"home/a learner/{DEFAULT_FOLDER}"
        assert ask(hub, "POST", ROUTE).json() == {"path": f"{folder}/{NAMES[0]}"}
        assert names_in(tmp_path / folder) == NAMES
        fresh = ask(hub, "POST", FRESH_COPY).json()["path"]
        assert (tmp_path / fresh).parent == tmp_path / folder
        copy_lessons(mine)
        assert ask(hub, "POST", ROUTE).json() == {"path": f"home/a learner/{NAMES[0]}"}
    assert names_in(tmp_path / DEFAULT_FOLDER) == NAMES
