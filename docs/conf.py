"""Settings for the book. Build it from the root of the repository:

python -m sphinx -W -c docs . build/book
"""

import sys
from pathlib import Path

from sphinx.application import Sphinx

import specshrink_edu

project = html_title = "Spectral shrinkage"
release = specshrink_edu.__version__
language = "en"

# The source is the whole repository, so that a relative link works here as it does on GitHub.
root_doc = "docs/index"
include_patterns = ["docs/*.md", "notebooks/[0-9][0-9]_*.ipynb"]
exclude_patterns = [".*", "build"]

sys.path.append(str(Path(__file__).parent))
extensions = [
    "livebook",
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
]
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_show_copyright = html_copy_source = False
html_theme = "furo"
pygments_dark_style = "github-dark"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["painter.js", "player.js"]

# Pages that are not named here follow in alphabetical order.
MANUAL = ["library", "analysis", "api", "method", "beyond", "data", "teaching", "hosting", "book"]


def append_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """List the pages on the front page, whose own text stays plain Markdown."""
    if page != root_doc:
        return
    names = {path.stem for path in Path(app.confdir).glob("*.md")} - {"index"}
    manual = [name for name in MANUAL if name in names] + sorted(names - set(MANUAL))
    for caption, entries in {"Lessons": ["/notebooks/*"], "Manual": manual}.items():
        options = [f":caption: {caption}", ":glob:", ":maxdepth: 1", ""]
        source[0] += "\n".join(["", "```{toctree}", *options, *entries, "```", ""])


def rank_captions(app: Sphinx, page: str, template: str, context: dict, tree: object) -> None:
    """Give the headings of the theme's menu the level that a screen reader needs."""
    menu = context.get("furo_navigation_tree", "")
    context["furo_navigation_tree"] = menu.replace(
        'role="heading"', 'role="heading" aria-level="2"'
    )


def write_entrance(app: Sphinx, error: Exception | None) -> None:
    """Lead from the book's folder to its front page."""
    if error is None:
        redirect = f'<!DOCTYPE html><meta http-equiv="refresh" content="0; url={root_doc}.html">'
        Path(app.outdir, "index.html").write_text(redirect)


def setup(app: Sphinx) -> None:
    app.connect("source-read", append_contents)
    app.connect("html-page-context", rank_captions, priority=600)
    app.connect("build-finished", write_entrance)
