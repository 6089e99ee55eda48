"""The workbench's widgets. They pass the user's actions on, and compute nothing."""

from __future__ import annotations

import base64
import html
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets as widgets

from ..view import View
from .analysis import Analysis
from .pages import HEIGHT, Page
from .settings import MENUS
from .sources import SHIPPED, Source, write_keywords

STEPS = {"1 Data": 1, "2 Prepare": 2, "3 Compare": 3, "4 Estimate": 4, "5 Save": 5}
NUMBERS = ("fs", "period", "span", "low", "high")
OWN_FILE = "own file"
_MOST_ANSWERS = 3
_NOTHING = ""  # in the list of series to leave out; no series has an empty name

_STYLE = f"""<style>
.ss-workbench .ss-steps button {{ width: 160px; font-size: 14px; }}
.ss-workbench .ss-steps .mod-active {{ font-weight: bold; box-shadow: inset 0 -3px #56b4e9; }}
.ss-workbench .ss-steps button:focus-visible {{ outline: 2px solid var(--jp-brand-color1); }}
.ss-workbench .ss-messages {{ border-top: 1px solid var(--jp-border-color2); }}
.ss-workbench .ss-hint .widget-html-content {{ font-size: 13px; padding: 4px 0 0 106px;
  color: var(--jp-ui-font-color2); }}
.ss-workbench .ss-aside .widget-html-content {{ font-size: 12px; line-height: 14px;
  color: var(--jp-ui-font-color2); }}
.ss-workbench select[multiple] {{ height: 60px; }}
.ss-workbench input::placeholder {{ color: var(--jp-ui-font-color2); font-style: italic; }}
.ss-workbench .ss-messages .widget-html {{ flex: none; margin: 0; height: auto; }}
.ss-workbench .ss-messages .widget-html-content {{ font-size: 13px; line-height: 19px; }}
.ss-workbench .widget-html-content {{ overflow-wrap: anywhere; }}
.ss-workbench .ss-messages a {{ color: var(--jp-content-link-color); text-decoration: underline; }}
.ss-workbench .ss-code pre {{ height: {100 * HEIGHT:.0f}px; box-sizing: border-box; margin: 0;
  padding: 6px; overflow: auto; font-size: 12px; line-height: 1.35; user-select: all;
  white-space: pre-wrap; background: var(--jp-layout-color2); }}
.ss-workbench.ss-busy .ss-picture {{ opacity: 0.4; }}
</style>"""


class Form(View):
    """Five steps above one picture. ``act(name, value)`` hears what the user does."""

    def __init__(self, act: Callable[[str, Any], None]) -> None:
        super().__init__([], HEIGHT)
        self._act, self._following, self.is_busy = act, False, False
        self.controls: dict[str, widgets.DOMWidget] = {}
        self.steps = widgets.ToggleButtons(options=STEPS.items())
        self.steps.observe(partial(self._changed, "step"), "value")
        self.answers = [widgets.Button(button_style="info") for _ in range(_MOST_ANSWERS)]
        for button in self.answers:
            button.layout.width, button.layout.max_width = "auto", "160px"
            button.on_click(lambda pressed: act("answer", pressed.description))
        self._upload = widgets.Box()
        self.renew_upload()
        self._too_large = widgets.HTML(
            "If an upload does nothing, the file was too large: give its path.<br>"
            "To upload another after that, first run this cell again."
        ).add_class("ss-aside")
        self.panels = [
            widgets.Box(controls, layout={"flex_flow": "row wrap", "align_content": "flex-start"})
            for controls in self._controls()
        ]
        self.notes, self.download, self.code = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.code.layout.margin = self.image.layout.margin
        messages = widgets.VBox(
            [self.error, self.notes, self.download], layout={"height": "80px", "overflow": "auto"}
        )
        form = widgets.VBox(self.panels, layout={"height": "100px", "margin": "4px 0"})
        style = widgets.HTML(_STYLE, layout={"display": "none"})
        rest = [child for child in self.root.children if child not in (self.error, self.caption)]
        self.root.children = [style, self.steps, form, messages, *rest, self.code, self.caption]
        for widget, name in [
            (self.root, "ss-workbench"),
            (self.steps, "ss-steps"),
            (messages, "ss-messages"),
            (self.notes, "ss-notes"),
            (self.code, "ss-code"),
        ]:
            widget.add_class(name)

    def _controls(self) -> list[list[widgets.DOMWidget]]:
        """Make the controls of each step."""
        add = self._add

        def box(name: str, label: str, hint: str = "", width: int = 268) -> widgets.Text:
            text = widgets.Text(placeholder=hint, continuous_update=False)
            return add(name, label, text, width)

        def menu(name: str, label: str, width: int = 268) -> widgets.Dropdown:
            # Labels, since a menu shows the value None as a blank.
            return add(name, label, widgets.Dropdown(options=list(MENUS.get(name, {}))), width)

        def tick(name: str, label: str, width: int = 204) -> widgets.Checkbox:
            return add(name, label, widgets.Checkbox(indent=False), width)

        def hint(text: str) -> widgets.HTML:
            return widgets.HTML(text, layout={"width": "98%"}).add_class("ss-hint")

        preparing = [
            menu("transform", "Transform"),
            tick("difference", "Take differences"),
            box("period", "Season (rows)"),
            tick("deseason", "Remove seasonal means"),
            box("fs", "Sampling rate"),
            tick("standardise", "Standardise"),
        ]
        return [
            [
                menu("source", "Data set", 500),
                self._upload,
                box("path", "Or a path", "for larger files; then press Enter", 500),
                add("again", "Read the file again", widgets.Button(), 260),
                box("keywords", "Keywords", "only if a message asks", 330),
                *self.answers,
                self._too_large,
            ],
            [
                widgets.Box(preparing, layout={"flex_flow": "row wrap", "width": "496px"}),
                widgets.VBox(
                    [
                        add("leave_out", "Leave out", widgets.SelectMultiple(rows=3), 324),
                        box("rows", "Use rows", width=324),
                    ]
                ),
            ],
            [
                box("span", "Span m"),
                menu("held_out", "Hold out"),
                menu("market", "Market"),
                box("low", "Band from", "0"),
                box("high", "Band to"),
                hint("Press Enter after typing. An empty box takes the value shown in grey."),
            ],
            [
                menu("estimator", "Estimator", 400),
                widgets.Box(
                    [menu("first", "First series", 400), menu("second", "Second series", 400)]
                ),
                hint("The estimate is of all the series together. These two are the ones drawn."),
            ],
            [
                add("folder", "New folder", widgets.Text("results"), 400),
                tick("matrices", "Include the matrices", 260),
                add("save", "Save", widgets.Button(button_style="primary"), 120),
                hint("A name that is taken gets a number. On Binder, download what you save."),
            ],
        ]

    def _add(self, name: str, label: str, control: Any, width: int) -> Any:
        control.description = label
        control.layout.width, control.layout.margin = f"{width}px", "2px 8px 2px 0"
        if isinstance(control, widgets.Button):
            control.on_click(lambda _: self._act(name, None))
        elif name not in ("folder", "matrices"):  # these are read when Save is pressed
            control.observe(partial(self._changed, name), "value")
        if not isinstance(control, widgets.Button | widgets.Checkbox | widgets.FileUpload):
            control.style.description_width = "100px"
        self.controls[name] = control.add_class("ss-control").add_class(f"ss-{name}")
        return control

    def renew_upload(self) -> None:
        """Replace the upload button. One whose file was too large waits for ever for an answer."""
        old = self._upload.children
        button = self._add("upload", "Upload a file of up to 10 MB", widgets.FileUpload(), 260)
        self._upload.children = [button]
        for each in old:
            for part in (each.layout, each.style, each):
                part.close()

    def _changed(self, name: str, change: dict[str, Any]) -> None:
        value = change["new"]
        if self._following:
            return
        if name in MENUS:
            value = MENUS[name][value]
        elif name == "leave_out":
            value = [each for each in value if each != _NOTHING]
        elif name == "upload":
            if not value:
                return
            value = Source(value[0]["name"], content=bytes(value[0]["content"]))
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

    def follow(self, step: int, analysis: Analysis, own: str | None, file: Source | None) -> None:
        """Make the controls show the state. ``own`` labels the user's last good file."""
        self._following = True
        try:
            self.steps.value = step
            for number, panel in enumerate(self.panels, start=1):
                panel.layout.display = None if number == step else "none"
            self.image.layout.display = "none" if step == 5 else None
            self.code.layout.display = None if step == 5 else "none"
            self._follow_source(analysis.source, own, file)
            self._follow_settings(analysis)
        finally:
            self._following = False

    def _follow_source(self, source: Source, own: str | None, file: Source | None) -> None:
        controls = self.controls
        options = [(label, name) for name, (label, *_) in SHIPPED.items()]
        options += [(f"Your file: {own}", OWN_FILE)] if own else []
        self._offer("source", options, source.name if source.shipped else OWN_FILE)
        controls["upload"].value = ()
        controls["path"].value = (file and file.path) or ""
        controls["keywords"].value = write_keywords(file.keywords) if file else ""
        controls["keywords"].disabled = controls["again"].disabled = file is None

    def _follow_settings(self, analysis: Analysis) -> None:
        controls, settings, attrs = self.controls, analysis.settings, analysis.data.attrs
        for name, menu in MENUS.items():
            controls[name].index = list(menu.values()).index(getattr(settings, name))
        for name in ("difference", "deseason", "standardise"):
            controls[name].value = getattr(settings, name)
        for name in NUMBERS:
            value = getattr(settings, name)
            controls[name].value = "" if value is None else f"{value:.12g}"
        rate = f"{attrs['fs']:.6g} per {attrs['time_unit']}" if "fs" in attrs else "unknown, so 1"
        controls["fs"].placeholder = rate
        controls["rows"].value = ":".join(map(str, settings.rows or ()))
        controls["rows"].placeholder = f"0:{len(analysis.data)}"
        controls["period"].placeholder = str(attrs.get("period", "unknown"))
        controls["span"].placeholder = "as suggested"
        controls["high"].placeholder = f"{analysis.fs / 2:.6g}"
        everything = [("(nothing)", _NOTHING), *((name, name) for name in analysis.data.columns)]
        self._offer("leave_out", everything, settings.leave_out or (_NOTHING,))
        for name, value in zip(("first", "second"), analysis.pair, strict=True):
            self._offer(name, [(each, each) for each in analysis.names], value)

    def _offer(self, name: str, options: list[tuple[str, Any]], value: Any) -> None:
        control = self.controls[name]
        with control.hold_sync():
            if list(control.options) != options:
                control.options = options
            control.value = value

    def present(self, page: Page, problem: str, answers: Sequence[str], code: str) -> None:
        """Show a page, and any problem with the keywords that would answer it."""
        self.draw(page.png, page.sentence)
        self.error.value = f'<span role="alert">{html.escape(problem)}</span>' if problem else ""
        self.notes.value = "".join(f"<div>{html.escape(note)}</div>" for note in page.notes)
        self.download.value = ""
        self.code.value = f'<pre tabindex="0">{html.escape(code)}</pre>'
        self._too_large.layout.display = "none" if answers else None
        for button, text in zip(self.answers, [*answers, *[""] * _MOST_ANSWERS], strict=False):
            button.description, button.layout.display = text, None if text else "none"

    def offer_download(self, name: str, archive: bytes | None) -> None:
        """Link to a zip file that the page itself holds, so that it works behind any server."""
        if archive is None:
            self.download.value = "That is too large for a link. Download from the file browser."
            return
        address = "data:application/zip;base64," + base64.b64encode(archive).decode()
        name = html.escape(f"{name}.zip")
        self.download.value = f'<a download="{name}" href="{address}">Download {name}</a>'
