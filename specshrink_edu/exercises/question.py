"""A question whose answer stays hidden until the learner has picked one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import ipywidgets as widgets

from . import progress
from .feedback import as_html, boxed
from .panel import button, row, show_panel

LOCKED = "Locked in. Try it in the picture below, then come back for the verdict."
REVEAL = "Show the verdict"


@dataclass(frozen=True)
class Question:
    """A prediction or a quiz question. All its text is plain; `backticks` mark code.

    Parameters
    ----------
    options
        From each option to what the learner who picks it is told, which may be nothing.
    right
        The option that is right.
    why
        The reason, which everyone is told.
    further
        Whether it stands under "Going further", and so is not counted in the progress.
    """

    lesson: str
    name: str
    heading: str
    ask: str
    options: Mapping[str, str]
    right: str
    why: str
    further: bool = False

    @property
    def is_prediction(self) -> bool:
        """Whether the learner experiments between committing and hearing the verdict."""
        return self.heading == "Predict"

    def verdict(self, picked: str) -> str:
        """Return the HTML that follows a pick."""
        if picked == self.right:
            return boxed("correct", "✓ Right.", self.why)
        reason = f"{self.options[picked]} The answer is “{self.right}”. {self.why}"
        return boxed("wrong", "✗ Not so.", reason.strip())

    def show(self) -> None:
        """Display it, unanswered."""
        picked: list[str] = []

        def pick(option: str) -> None:
            if picked:
                return
            picked.append(option)
            buttons[option].add_class("ss-picked")
            progress.record(self.lesson, self.name)
            if self.is_prediction:
                buttons[option].description = f"● {option}"
                status.value = LOCKED
                reveal_button.layout.display = None
            else:
                reveal()

        def reveal() -> None:
            buttons[picked[0]].description = f"✗ {picked[0]}"
            buttons[self.right].description = f"✓ {self.right}"
            status.value = self.verdict(picked[0])
            reveal_button.layout.display = "none"

        buttons = {option: button(option, partial(pick, option)) for option in self.options}
        status, reveal_button = widgets.HTML(), button(REVEAL, reveal)
        status.add_class("ss-live")
        reveal_button.layout.display = "none"
        prompt = f"<b>{self.heading}.</b> {as_html(self.ask)}"
        parts = [widgets.HTML(prompt), row(list(buttons.values())), status, row([reveal_button])]

        listed = "".join(f"<li>{as_html(option)}</li>" for option in self.options)
        still = (
            f"<p>{prompt}</p><ul>{listed}</ul><details><summary>Decide, then open the answer"
            f"</summary><p><b>{as_html(self.right)}.</b> {as_html(self.why)}</p></details>"
        )
        text = "\n- ".join([f"{self.heading}. {self.ask}", *self.options])
        show_panel("question", f"{self.lesson}.{self.name}", parts, still, text)
