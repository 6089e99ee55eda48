"""Settings for the static book. Build it from the root of the repository:

python -m sphinx -W -c docs . build/book
"""

from pathlib import Path

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

import specshrink_edu

project = html_title = "Spectral shrinkage"
release = specshrink_edu.__version__
language = "en"

# The source is the whole repository, so that a relative link works here as it does on GitHub.
root_doc = "docs/index"
include_patterns = ["docs/*.md", "notebooks/[0-9][0-9]_*.ipynb"]
exclude_patterns = [".*", "build"]

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_show_copyright = html_copy_source = False
html_static_path = html_css_files = ["book.css"]
html_sidebars = {"**": ["about.html", "searchfield.html", "navigation.html"]}
html_theme_options = {"page_width": "1200px", "sidebar_width": "250px", "show_relbar_bottom": True}

# Pages that are not named here follow in alphabetical order.
MANUAL = ["library", "api", "method", "data", "teaching", "hosting", "performance", "contributing"]


def append_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """List the pages on the front page, whose own text stays plain Markdown."""
    if page != root_doc:
        return
    names = {path.stem for path in Path(app.confdir).glob("*.md")} - {"index"}
    manual = [name for name in MANUAL if name in names] + sorted(names - set(MANUAL))
    for caption, entries in {"Lessons": ["/notebooks/*"], "Manual": manual}.items():
        options = [f":caption: {caption}", ":glob:", ":maxdepth: 1", ""]
        source[0] += "\n".join(["", "```{toctree}", *options, *entries, "```", ""])


def describe_pictures(app: Sphinx, doctree: nodes.document) -> None:
    """Give each picture the alt text that is stored with it, which myst-nb does not read."""
    path = app.env.doc2path(app.env.docname)
    if path.suffix != ".ipynb":
        return
    outputs = [each for cell in nbformat.read(path, 4).cells for each in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    images = [image for image in doctree.findall(nodes.image) if "alt" not in image]
    for image, picture in zip(images, pictures, strict=True):
        image["alt"] = picture.metadata["image/png"]["alt"]


def write_entrance(app: Sphinx, error: Exception | None) -> None:
    """Lead from the book's folder to its front page."""
    if error is None:
        redirect = f'<!DOCTYPE html><meta http-equiv="refresh" content="0; url={root_doc}.html">'
        Path(app.outdir, "index.html").write_text(redirect)


def setup(app: Sphinx) -> None:
    app.connect("source-read", append_contents)
    app.connect("doctree-read", describe_pictures)
    app.connect("build-finished", write_entrance)
