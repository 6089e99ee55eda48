"""The workbench's widgets. They pass the user's actions on, and compute nothing."""

from __future__ import annotations

import base64
import html
import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from PIL import Image

from ..explorers.view import View, _close
from ..plots.picture import WIDTH
from .pages import Page
from .results import Results
from .settings import LISTS, MENUS, NUMBERS, PAIR, TICKS
from .sources import SHIPPED, Source, write_keywords

STEPS = {"1 Data": 1, "2 Prepare": 2, "3 Compare": 3, "4 Estimate": 4, "5 Finding": 5}
OWN_FILE = "own file"
_NO_RATE = "unknown, so 1; rows per second give hertz, and leads in seconds"
_NOTHING = ""  # in a list of series; no series has an empty name

# In the order of the page: each control's label, its width in pixels, and the steps that show it.
_CONTROLS: dict[str, tuple[str, int, set[int]]] = {
    "source": ("Data set", 540, {1}),
    "upload": ("Upload a file of up to 10 MB", 268, {1}),
    "path": ("Or a path", 540, {1}),
    "again": ("Read the file again", 268, {1}),
    "keywords": ("Keywords", 540, {1}),
    "rows": ("Use rows", 268, {2}),
    "transform": ("Transform", 268, {2}),
    "difference": ("Take differences", 268, {2}),
    "leave_out": ("Leave out", 268, {2}),
    "no_transform": ("No transform", 268, {2}),
    "no_difference": ("No differences", 268, {2}),
    "period": ("Season (rows)", 268, {2}),
    "harmonics": ("Harmonics", 268, {2}),
    "deseason": ("Remove the season", 268, {2}),
    "fs": ("Sampling rate", 544, {2}),
    "standardise": ("Standardise", 268, {2}),
    "span": ("Span m", 268, {3}),
    "held_out": ("Hold out", 268, {3}),
    "market": ("Market", 268, {3}),
    "first": ("First series", 290, {4, 5}),
    "second": ("Second series", 290, {4, 5}),
    "estimator": ("Estimator", 290, {4}),
    "partial": ("Draw links", 230, {5}),
    "low": ("Band from", 160, {3, 5}),
    "high": ("Band to", 220, {3, 5}),
    "folder": ("New folder", 200, {5}),
    "matrices": ("With matrices", 130, {5}),
    "save": ("Save", 80, {5}),
}
_HINTS = {
    1: "Upload your file, then read the notes on what was left out or filled in. Above 10 MB, drag "
    "it into the file browser and type its name as the path. If an upload hangs, rerun this cell.",
    2: "Work until the warnings are gone. Take logarithms of what grows in proportion to its size, "
    "and use rows that avoid a spike. Press Enter after typing. Ctrl- or ⌘-click picks several.",
    3: "Steps 3 and 4 are about the spectral matrix: for the finding alone, skip them. Press Enter "
    "after typing. An empty box takes the value shown in grey.",
    4: "The estimate is of all the series together. These two are the ones drawn.",
    5: "Pick your two series, and a band if your question has one. Save keeps the results and "
    "the code, and never overwrites.",
}

_STYLE = """<style>
.ss-workbench .ss-steps button { width: 160px; font-size: 14px; }
.ss-workbench .ss-steps .mod-active { font-weight: bold; box-shadow: inset 0 -3px #56b4e9; }
.ss-workbench button:focus-visible { outline: 2px solid var(--jp-brand-color1); }
.ss-workbench select[multiple] { height: 78px; }
.ss-workbench input::placeholder { color: var(--jp-ui-font-color2); font-style: italic; }
.ss-workbench .widget-html-content { overflow-wrap: anywhere; }
.ss-workbench .ss-hint .widget-html-content { font-size: 13px; font-style: italic; }
.ss-workbench .ss-messages { border-top: 1px solid var(--jp-border-color2); padding-top: 4px; }
.ss-workbench .ss-messages .widget-html { margin: 0; height: auto; }
.ss-workbench .ss-messages p { margin: 0 0 3px; }
.ss-workbench .ss-messages a { color: var(--jp-content-link-color); text-decoration: underline; }
.ss-workbench .ss-messages pre { font-size: 12px; user-select: all; white-space: pre-wrap; }
.ss-workbench .ss-messages button { width: auto; height: auto; white-space: normal; }
.ss-workbench.ss-headline .ss-notes p:first-child { font-weight: bold; }
.ss-workbench .ss-picture { margin: 0 !important; }
.ss-workbench .ss-messages p, .ss-workbench .ss-hint .widget-html-content { line-height: 1.25; }
.ss-workbench.ss-headline .ss-picture { order: 1; } /* a network may be taller than the screen */
.ss-workbench.ss-busy .ss-picture { opacity: 0.4; }
</style>"""


class Form(View):
    """Five steps above one picture. ``act(name, value)`` hears what the user does."""

    def __init__(self, act: Callable[[str, Any], None]) -> None:
        super().__init__([], 1)
        self._act, self._following, self.is_busy = act, False, False
        self.steps = widgets.ToggleButtons(options=STEPS.items()).add_class("ss-steps")
        self.steps.observe(partial(self._changed, "step"), "value")
        self.controls = {name: self._control(name) for name in _CONTROLS}
        style, self._panel, *_ = self.root.children
        style.value += _STYLE
        self._panel.children = list(self.controls.values())
        self.hint = widgets.HTML().add_class("ss-hint")
        self.saved = widgets.HTML().add_class("ss-saved").add_class("ss-live")
        self.answers = widgets.Box(layout={"flex_flow": "row wrap"})
        self.notes = widgets.HTML().add_class("ss-notes").add_class("ss-live")
        messages = widgets.VBox(
            [self.error, self.saved, self.notes, self.answers], layout={"min_height": "52px"}
        ).add_class("ss-messages")
        above = [style, self.steps, self._panel, self.hint]
        self.root.children = [*above, messages, self.image, self.caption]
        self.root.add_class("ss-workbench")

    def _control(self, name: str) -> Any:
        label, width, _ = _CONTROLS[name]
        if name in ("again", "save"):
            control = widgets.Button(button_style="primary" if name == "save" else "")
            control.on_click(lambda _: self._act(name, None))
        elif name == "upload":
            control = widgets.FileUpload()
        elif name in (*TICKS, "matrices"):
            control = widgets.Checkbox(indent=False)
        else:
            if name in LISTS:
                control = widgets.SelectMultiple()
            elif name in (*MENUS, *PAIR, "source"):
                # Labels, since a menu shows the value None as a blank.
                control = widgets.Dropdown(options=list(MENUS.get(name, {})))
            else:
                control = widgets.Text(
                    "results" * (name == "folder"), continuous_update=name == "folder"
                )
            control.style.description_width = "100px"
        if name not in ("again", "save", "folder", "matrices"):  # Save reads the last two
            control.observe(partial(self._changed, name), "value")
        control.description = label
        control.layout.width, control.layout.margin = f"{width}px", "2px 8px 2px 0"
        control.layout.max_width = "98%"
        return control.add_class("ss-control").add_class(f"ss-{name}")

    def renew_upload(self) -> None:
        """Replace the upload button. One whose file was too large waits for ever for an answer."""
        old, self.controls["upload"] = self.controls["upload"], self._control("upload")
        self._panel.children = list(self.controls.values())
        _close(old)

    def _changed(self, name: str, change: dict[str, Any]) -> None:
        value = change["new"]
        if self._following or (name == "upload" and not value):
            return
        if name in MENUS:
            value = MENUS[name][value]
        elif name in LISTS:
            value = [each for each in value if each != _NOTHING]
        elif name == "upload":
            file = value[0] if isinstance(value, tuple) else next(iter(value.values()))  # 8 or 7
            value = Source(file.get("metadata", file)["name"], content=bytes(file["content"]))
        self._act(name, value)

    @contextmanager
    def busy(self) -> Iterator[None]:
        """Dim the picture while it is out of date, and show any unforeseen failure."""
        self.is_busy = True
        self.root.add_class("ss-busy")
        try:
            yield
        except Exception:
            with self.reporting_errors():
                raise
        finally:
            self.is_busy = False
            self.root.remove_class("ss-busy")

    def follow(self, step: int, results: Results, own: str | None, file: Source | None) -> None:
        """Make the controls show the state. ``own`` labels the user's last good file."""
        self._following = True
        try:
            self.steps.value, self.hint.value = step, _HINTS[step]
            for name, (_, _, steps) in _CONTROLS.items():
                self.controls[name].layout.display = None if step in steps else "none"
            self._follow_source(results.source, own, file)
            self._follow_settings(results)
        finally:
            self._following = False

    def _follow_source(self, source: Source, own: str | None, file: Source | None) -> None:
        controls = self.controls
        options = [(label, name) for name, (label, *_) in SHIPPED.items()]
        options += [(f"Your file: {own}", OWN_FILE)] if own else []
        self._offer("source", options, source.name if source.shipped else OWN_FILE)
        controls["upload"].set_trait("value", type(controls["upload"].value)())
        controls["path"].value = (file and file.path) or ""
        controls["keywords"].value = write_keywords(file.keywords) if file else ""
        controls["keywords"].disabled = controls["again"].disabled = file is None

    def _follow_settings(self, results: Results) -> None:
        controls, settings, attrs = self.controls, vars(results.settings), results.data.attrs
        for name, menu in MENUS.items():
            controls[name].index = list(menu.values()).index(settings[name])
        for name in TICKS:
            controls[name].value = settings[name]
        for name in NUMBERS:
            controls[name].value = "" if settings[name] is None else f"{settings[name]:.12g}"
        controls["rows"].value = ":".join(map(str, settings["rows"] or ()))
        everything = [("(none)", _NOTHING), *((name, name) for name in results.data.columns)]
        for name in LISTS:
            self._offer(name, everything, settings[name] or (_NOTHING,))
        for name, value in zip(PAIR, results.pair, strict=True):
            self._offer(name, [(each, each) for each in results.names], value)
        controls["no_transform"].disabled = settings["transform"] is None
        controls["no_difference"].disabled = not settings["difference"]
        defaults = {
            "path": "for larger files; then press Enter",
            "keywords": "only if a message asks",
            "rows": f"0:{len(results.data)}",
            "period": str(attrs.get("period", "unknown")),
            "harmonics": "as the season needs",
            "fs": f"{attrs['fs']:.6g} per {attrs['time_unit']}" if "fs" in attrs else _NO_RATE,
            "span": "as suggested",
            "low": "0",
            "high": f"{results.fs / 2:.6g} per {results.time_unit}",
        }
        for name, text in defaults.items():
            controls[name].placeholder = text

    def _offer(self, name: str, options: list[tuple[str, Any]], value: Any) -> None:
        control = self.controls[name]
        with control.hold_sync():
            if list(control.options) != options:
                control.options = options
            control.value = value

    def present(
        self, page: Page, problem: str, answers: Mapping[str, dict[str, Any]], pictured: bool
    ) -> None:
        """Show a page, with or without its picture, any problem, and a button for each answer."""
        headline = answers or self.steps.value == 5
        (self.root.add_class if headline else self.root.remove_class)("ss-headline")
        # Step 4's caption takes one line or two, by the pair. Other steps have no room to spare.
        self.caption.layout.min_height = "42px" if self.steps.value == 4 else "0"
        self.image.layout.display = None if pictured else "none"
        width, height = Image.open(io.BytesIO(page.png)).size
        self.image.height = round(WIDTH * height / width)
        self.draw(page.png, page.sentence)
        self.error.value = f'<p role="alert">{html.escape(problem)}</p>' if problem else ""
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in page.notes)
        self.notes.value, self.saved.value = f'<div role="status">{notes}</div>', ""
        old = self.answers.children
        self.answers.children = [self._answer(*each) for each in answers.items()]
        for button in old:
            _close(button)

    def _answer(self, label: str, keywords: dict[str, Any]) -> widgets.Button:
        button = widgets.Button(description=label, tooltip=write_keywords(keywords))
        button.button_style = "primary"
        button.on_click(lambda _: self._act("again", keywords))
        return button

    def offer_download(self, folder: Path, archive: bytes | None, code: str) -> None:
        """Link to a zip file that the page itself holds, so that it works behind any server."""
        link = "That is too large for a link: download its files from the file browser."
        if archive is not None:
            address = "data:application/zip;base64," + base64.b64encode(archive).decode()
            name = html.escape(f"{folder.name}.zip")
            link = f'<a download="{name}" href="{address}">Download {name}</a>'
        self.saved.value = (
            f'<p role="status">Saved in {html.escape(str(folder))}. {link}</p><details><summary>'
            f"The code that repeats this</summary><pre>{html.escape(code)}</pre></details>"
        )
