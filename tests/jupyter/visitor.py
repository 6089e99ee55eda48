"""Plain HTTP requests to a server that a test has started."""

from urllib.parse import urlsplit

import requests
from browser.jupyter_process import PATIENCE


def ask(server, method, route, token=True, headers=(), **options):
    headers = {"Authorization": f"token {server.token}", **dict(headers)} if token else headers
    with requests.Session() as session:
        session.trust_env = False  # The server is on loopback, so never go through a proxy.
        return session.request(
            method,
            server.url + route,
            headers=dict(headers),
            allow_redirects=False,
            timeout=PATIENCE,
            **options,
        )


def assert_opens_the_lessons(server, lessons):
    """The front page leads to the first lesson, and every lesson is there, as shipped."""
    first = f"{urlsplit(server.url).path}lab/tree/{lessons[0].name}"
    assert ask(server, "GET", "").headers["Location"].rstrip("?") == first
    page = ask(server, "GET", f"lab/tree/{lessons[0].name}")
    assert page.ok
    assert '"name": "specshrink-edu"' in page.text
    assert ask(server, "GET", "lab/extensions/specshrink-edu/static/remoteEntry.js").ok
    assert ask(server, "POST", "specshrink-edu/lessons").json() == {"path": lessons[0].name}
    for lesson in lessons:
        assert ask(server, "GET", f"files/{lesson.name}").content == lesson.read_bytes()
