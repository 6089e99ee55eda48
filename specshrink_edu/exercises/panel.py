"""The frame round a check, a question or the progress list."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import ipywidgets as widgets

from ..explorers.view import publish
from ..plots.picture import WIDTH

_STYLE = """<style>
.ss-panel .widget-html-content { line-height: 1.5; font-size: 14px; min-width: 0; }
.ss-panel .jupyter-button { width: auto; height: auto; min-height: 30px; padding: 4px 12px;
  white-space: normal; text-align: left; line-height: 1.4; font-size: 14px; border-radius: 4px;
  border: 1px solid #8a8a8a; max-width: 98%; }
.ss-panel :focus-visible { outline: 2px solid var(--jp-ui-font-color1, #0072b2) !important;
  outline-offset: 1px; }
.ss-panel .jp-OutputPrompt { display: none; }
.ss-panel .ss-picked { font-weight: bold; box-shadow: inset 0 0 0 2px currentColor !important; }
.ss-panel.ss-question { border: 1px solid #8a8a8a; border-radius: 6px; padding: 6px 10px;
  margin-bottom: 10px; }
.ss-panel td, .ss-panel th { padding: 1px 18px 1px 0; text-align: left; }
</style>"""


def button(label: str, pressed: Callable[[], None]) -> widgets.Button:
    """Return a button that calls ``pressed``."""
    widget = widgets.Button(description=label)
    widget.on_click(lambda _: pressed())
    return widget


def row(buttons: Sequence[widgets.Button]) -> widgets.Box:
    """Return buttons side by side, on as many lines as they need."""
    return widgets.Box(list(buttons), layout={"flex_flow": "row wrap"})


def show_panel(
    kind: str, name: str, parts: Sequence[widgets.DOMWidget], html: str, text: str
) -> widgets.VBox:
    """Display widgets, with ``html`` and ``text`` to stand in for them where there is no kernel.

    The output is marked ``{kind: name}``, for the pre-save hook and the book.
    """
    style = widgets.HTML(_STYLE, layout={"display": "none"})
    root = widgets.VBox([style, *parts], layout={"width": f"{WIDTH}px", "max_width": "100%"})
    root.add_class("ss-panel")
    root.add_class(f"ss-{kind}")
    publish(root, {"text/html": html, "text/plain": text}, {"specshrink_edu": {kind: name}})
    return root
