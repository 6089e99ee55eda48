"""The base class of the explorers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import nullcontext
from functools import partial
from numbers import Real
from threading import RLock
from typing import Any, ClassVar, TypeVar

import ipywidgets as widgets
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..plots.style import course_style
from .canvas import Canvas, still, to_jpeg
from .controls import Control
from .view import View

A = TypeVar("A", bound=Artist)


class Explorer(ABC):
    """A picture that follows a few controls, and a sentence that reads it aloud.

    ``SomeExplorer(span=7).show()`` displays one, with any controls preset by name.

    A subclass lists its ``_controls``, makes its axes and artists once in ``_build``, and moves
    them in ``_update``. Artists that move must pass through ``_live``; all else is drawn once,
    and again only if some axes' limits, title or labels change.
    """

    _controls: ClassVar[Mapping[str, Control]]
    _height: ClassVar[float] = 3.0  # inches, at 100 CSS pixels each

    def __init__(self, **settings: Any) -> None:
        self._state = {name: control.default for name, control in self._controls.items()}
        self._state |= self._checked(settings)
        self._view: View | None = None
        self._widgets: dict[str, widgets.DOMWidget] = {}
        self._canvas = Canvas(self._height)
        self._drawing = RLock()  # a cell may call set() while a slider's thread is drawing
        with course_style():
            self._build(self._canvas.figure)
        self._redraw()

    @abstractmethod
    def _build(self, figure: Figure) -> None:
        """Make the axes and artists."""

    @abstractmethod
    def _update(self, *args: Any, **state: Any) -> str:
        """Move the live artists to the controls' values, and return the sentence."""

    def _live(self, artist: A) -> A:
        """Mark an artist as one that ``_update`` changes."""
        artist.set_in_layout(False)
        self._canvas.live.append(artist)
        return artist

    def _line(self, axes: Axes, **style: Any) -> Line2D:
        """Return an empty live line."""
        return self._live(axes.plot([], [], **style)[0])

    def _say(self, sentence: str) -> None:
        """Report progress in place of the sentence, during a long ``_update``."""
        if self._view is not None:
            self._view.say(sentence)

    def set(self, **settings: Any) -> None:
        """Move controls from code."""
        self._state |= self._checked(settings)
        for name, widget in self._widgets.items():
            widget.value = self._state[name]
        self._redraw()

    def show(self) -> None:
        """Display the explorer in a notebook."""
        if self._view is None:
            self._widgets = {
                name: control.widget(self._state[name], partial(self._changed, name))
                for name, control in self._controls.items()
            }
            self._view = View(list(self._widgets.values()), self._height, "jpeg")
            self._view.draw(self._frame, self._sentence, self._canvas.describe())
        with self._drawing:
            picture = still(self._canvas.pixels(), self._sentence)
        settings = {
            name: value if isinstance(value, str | Real | None) else repr(value)  # for JSON
            for name, value in self._state.items()
            if value != self._controls[name].default
        }
        origin = {"module": type(self).__module__, "settings": settings}
        self._view.publish(type(self).__name__, picture, self._sentence, self._close, **origin)

    def _ipython_display_(self) -> None:
        self.show()

    def _checked(self, settings: dict[str, Any]) -> dict[str, Any]:
        for name, value in settings.items():
            if name not in self._controls:
                known = ", ".join(self._controls)
                raise TypeError(f"{type(self).__name__} has no control {name!r}; it has {known}.")
            self._controls[name].check(name, value)
        return settings

    def _changed(self, name: str, value: Any) -> None:
        if value != self._state[name]:
            self._state[name] = value
            self._redraw()

    def _redraw(self) -> None:
        view = self._view  # running the cell again may close it meanwhile
        with self._drawing, view.reporting_errors() if view else nullcontext():
            self._render()
            if view:
                # A new record can leave the sentence as it was, and then nothing is announced.
                clicks = self._state.get("seed")
                count = f" ({self._controls['seed'].label}: {clicks}.)" if clicks else ""
                view.draw(self._frame, self._sentence + count, self._canvas.describe())

    def _render(self) -> None:
        with course_style():
            self._sentence = self._update(**self._state)
            self._frame = to_jpeg(self._canvas.pixels())

    def _close(self) -> None:
        if self._view is not None:
            self._view.close()
        self._view, self._widgets = None, {}
