"""The widgets around a picture, and their life in a notebook."""

from __future__ import annotations

import html
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets as widgets
from IPython import get_ipython
from IPython.display import display
from traitlets import Unicode

from ..plots.picture import WIDTH

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_STYLE = """<style>
.ss-explorer .widget-readout { flex: 0 0 64px; text-align: left; margin-left: 10px; }
.ss-explorer :focus-visible, .ss-explorer .noUi-handle:focus {
  outline: 2px solid var(--jp-ui-font-color1, #0072b2) !important; outline-offset: 1px; }
/* ipywidgets paints a black arrow, which the dark theme hides. */
.ss-explorer .widget-dropdown > select { appearance: auto; background-image: none; }
.ss-explorer .ss-picture { background: white; border-radius: 4px; }
.ss-explorer .widget-html-content { line-height: 1.45; font-size: 14px; min-width: 0; }
.ss-explorer .ss-error { color: #c62828; }
[data-jp-theme-light=false] .ss-explorer .ss-error { color: #ff8a80; }
</style>"""

# For each cell, the execution that last showed views there and how to close them.
_shown: dict[str, tuple[str, list[Callable[[], None]]]] = {}


class _Image(widgets.Image):
    """An image has no alt, so its tooltip stands in. The page fails on one with no description."""

    description = Unicode().tag(sync=True)


class View:
    """Controls above a picture, with a sentence below it; ``height`` is the picture's inches.

    The JupyterLab plugin names the sliders, and announces any widget of the class ``ss-live``.
    """

    def __init__(
        self, controls: Sequence[widgets.DOMWidget], height: float, format: str = "png"
    ) -> None:
        longest = max((len(c.description) for c in controls if _has_label_column(c)), default=0)
        for control in controls:
            control.add_class("ss-control")
            if _has_label_column(control):
                control.style.description_width = f"{7 * longest + 8}px"
            button = isinstance(control, widgets.Button)
            control.layout.width = "auto" if button else f"{WIDTH // 2 - 16}px"
            control.layout.max_width = "98%"
            control.layout.margin = "2px 14px 2px 0"
        self.image = _Image(format=format, width=WIDTH, height=round(100 * height))
        self.image.layout.margin, self.image.layout.flex = "6px 0", "0 0 auto"
        self.caption = widgets.HTML(layout={"min_height": "3.4em", "overflow": "auto"})
        self.error = widgets.HTML()
        self.image.add_class("ss-picture")
        self.caption.add_class("ss-caption").add_class("ss-live")
        self.error.add_class("ss-error")
        self.root = widgets.VBox(
            [
                widgets.HTML(_STYLE, layout={"display": "none"}),
                widgets.Box(list(controls), layout={"flex_flow": "row wrap"}),
                self.image,
                self.caption,
                self.error,
            ],
            layout={"width": f"{WIDTH}px", "max_width": "100%"},
        )
        self.root.add_class("ss-explorer")

    def say(self, sentence: str) -> None:
        """Put plain text under the picture."""
        self.caption.value = f'<span role="status">{html.escape(sentence)}</span>'

    def draw(self, picture: bytes, sentence: str, panels: str = "Chart.") -> None:
        """Replace the picture and its sentence. ``panels`` opens the picture's text alternative."""
        with self.image.hold_sync():
            self.image.value, self.image.tooltip = picture, f"{panels} {sentence}"
        self.say(sentence)

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Show an exception on the page, where one in a callback would go unseen, and re-raise."""
        try:
            yield
        except Exception as error:
            text = html.escape(f"This explorer failed. {type(error).__name__}: {error}")
            self.error.value = f'<span role="alert">{text}</span>'
            raise
        self.error.value = ""

    def publish(
        self, name: str, still: bytes, sentence: str, close: Callable[[], None], **origin: Any
    ) -> None:
        """Display the widgets with a still to fall back on. The book reads ``origin``."""
        metadata = {
            "specshrink_edu": {"explorer": name, **origin},
            "image/png": {"width": WIDTH, "alt": sentence},
        }
        publish(self.root, {"image/png": still, "text/plain": sentence}, metadata, close)

    def close(self) -> None:
        """Release every widget; ipywidgets keeps open ones alive for good."""
        _close(self.root)


def publish(
    root: widgets.DOMWidget,
    fallback: dict[str, Any],
    metadata: dict[str, Any],
    close: Callable[[], None] | None = None,
) -> None:
    """Display widgets, with the output that stands in for them where there is no kernel.

    They are closed, or ``close`` is called, when a later execution of the cell publishes again.
    """
    _close_when_replaced(close or partial(_close, root))
    # Written out, since ipywidgets 7 has no method that returns it.
    view = {"version_major": 2, "version_minor": 0, "model_id": root.model_id}
    # nbgrader's feedback page would keep the view without its state, and show a blank.
    live = {} if "NBGRADER_EXECUTION" in os.environ else {_WIDGET_VIEW: view}
    display(live | fallback, metadata=metadata, raw=True)


def _has_label_column(control: widgets.DOMWidget) -> bool:
    return not isinstance(control, widgets.Button | widgets.Checkbox | widgets.FileUpload)


def _close(widget: widgets.Widget) -> None:
    parts = [getattr(widget, name, None) for name in ("layout", "style")]
    for part in [*getattr(widget, "children", ()), *parts]:
        if isinstance(part, widgets.Widget):
            _close(part)
    widget.close()


def _close_when_replaced(close: Callable[[], None]) -> None:
    kernel: Any = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent() if kernel else {}
    cell = request.get("metadata", {}).get("cellId")
    if cell is None:
        return
    execution = request["header"]["msg_id"]
    for _, closers in _shown.values():
        if close in closers:  # shown before: it now belongs to this cell
            closers.remove(close)
    previous, closers = _shown.get(cell, (execution, []))
    while previous != execution and closers:
        closers.pop()()
    _shown[cell] = (execution, [*closers, close])
