"""An explorer's own figure and arithmetic, drawn the usual way: by interact and inline pyplot."""

from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
from IPython.display import display

from specshrink_edu.explorers.base import Explorer
from specshrink_edu.explorers.controls import Button
from specshrink_edu.plots.picture import WIDTH
from specshrink_edu.plots.style import course_style


def show(kind: type[Explorer]) -> None:
    """Display it with the explorer's sliders and menus; interact has no place for a button."""
    explorer = kind()

    def draw(**state: Any) -> None:
        explorer._canvas.live.clear()
        with course_style():
            explorer._build(plt.figure(figsize=(WIDTH / 100, kind._height), layout="constrained"))
            print(explorer._update(**state))
            plt.show()

    controls = {
        name: ipywidgets.fixed(0)
        if isinstance(control, Button)
        else control.widget(control.default, lambda _: None).add_class("ss-control")
        for name, control in kind._controls.items()
    }
    display(ipywidgets.interactive(draw, **controls).add_class("usual-way"))
