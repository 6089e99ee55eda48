"""Descriptions of an explorer's controls. Each knows its values and can make its widget."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import ipywidgets as widgets


class Control:
    """A labelled choice among a few values."""

    def __init__(self, label: str, options: Mapping[str, Any], default: Any) -> None:
        self.label, self.options, self.default = label, dict(options), default

    def check(self, name: str, value: Any) -> None:
        """Refuse a value that the control does not offer."""
        if value not in self.options.values():
            listed = ", ".join(map(repr, self.options.values()))
            raise ValueError(f"{name}={value!r} is not on this control. Choose from {listed}.")

    def ends(self) -> list[Any]:
        """Return the settings that between them reach every extreme."""
        return list(self.options.values())

    def widget(self, value: Any, changed: Callable[[Any], None]) -> widgets.DOMWidget:
        """Return a widget at ``value`` that calls ``changed`` with each new value."""
        widget = self._widget(value)
        widget.observe(lambda change: changed(change["new"]), "value")
        return widget

    def _widget(self, value: Any) -> widgets.DOMWidget:
        return widgets.Dropdown(description=self.label, options=self.options.items(), value=value)


class Choice(Control):
    """A menu, from the labels of its options to their values."""


class Slider(Control):
    """A slider over the given values; ``text`` is a format or a function for its readout."""

    def __init__(
        self,
        label: str,
        values: Iterable[Any],
        default: Any,
        text: str | Callable[[Any], str] = "{:g}",
    ) -> None:
        show = text.format if isinstance(text, str) else text
        super().__init__(label, {show(value): value for value in values}, default)

    def ends(self) -> list[Any]:
        """Return the first and the last value."""
        values = super().ends()
        return [values[0], values[-1]]

    def _widget(self, value: Any) -> widgets.DOMWidget:
        options = self.options.items()
        return widgets.SelectionSlider(description=self.label, options=options, value=value)


class Toggle(Control):
    """A checkbox."""

    def __init__(self, label: str, default: bool = False) -> None:
        super().__init__(label, {"off": False, "on": True}, default)

    def _widget(self, value: Any) -> widgets.DOMWidget:
        return widgets.Checkbox(description=self.label, value=value, indent=False)


class Button(Control):
    """A button, whose value is the number of clicks so far. That makes a handy seed."""

    def __init__(self, label: str = "New record") -> None:
        super().__init__(label, {"unclicked": 0, "clicked": 1}, 0)

    def check(self, name: str, value: Any) -> None:
        """Refuse what is not a count."""
        if not isinstance(value, int) or value < 0:
            raise ValueError(f"{name}={value!r} must be a whole number, 0 or more.")

    def widget(self, value: Any, changed: Callable[[Any], None]) -> widgets.DOMWidget:
        """Return a button that keeps its count in ``value``, like the other widgets."""
        button = widgets.Button(description=self.label)
        button.value = value

        def clicked(_: widgets.Button) -> None:
            button.value += 1
            changed(button.value)

        button.on_click(clicked)
        return button


def times_pi(share: float) -> str:
    """Write ``share`` × π as 0, π/4, 3π/8 or π."""
    fraction = Fraction(share).limit_denominator(1024)
    top = {0: "0", 1: "π"}.get(fraction.numerator, f"{fraction.numerator}π")
    return top if fraction.denominator == 1 else f"{top}/{fraction.denominator}"


def frequency_slider(default: float = 0.5, steps: int = 16, ends: bool = False) -> Slider:
    """A slider whose value is ω / π, from 0 to 1 in equal steps, with or without those ends."""
    shares = [k / steps for k in (range(steps + 1) if ends else range(1, steps))]
    return Slider("Frequency ω", shares, default, times_pi)
