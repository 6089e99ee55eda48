"""Matplotlib settings that hold in one thread only.

Matplotlib has one ``rcParams`` for the whole process, and ``rc_context`` overwrites it for a while.
Since ipykernel 7 a slider's callback runs in a thread beside the learner's cell, so each would draw
with the other's settings. No lock can help, as the learner's code would not take it. Instead
``rcParams`` is taught to look first at the settings of the thread that asks, if it has any.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import Context, ContextVar
from typing import Any

import matplotlib as mpl

# These describe the process, and not how a figure looks.
_SHARED = ("backend", "backend_fallback", "interactive", "date.epoch")

_own: ContextVar[Mapping[str, Any]] = ContextVar("settings", default={})  # noqa: B039


class RcParams(mpl.RcParams):
    """Overrides the methods through which matplotlib reads and writes every setting."""

    def _get(self, key: Any) -> Any:
        own = _own.get()
        return own[key] if key in own and self is mpl.rcParams else dict.__getitem__(self, key)

    def _set(self, key: Any, val: Any) -> None:
        own = _own.get()
        if key in own and self is mpl.rcParams:
            _own.set({**own, key: val})
        else:
            dict.__setitem__(self, key, val)

    def _update_raw(self, other_params: Any) -> None:
        for key, value in dict.items(other_params):
            self._set(key, value)

    def copy(self) -> Any:
        """Return the settings, as ``rc_context`` will want to put them back."""
        if hasattr(mpl.RcParams, "_update_raw"):
            return super().copy()
        return Context().run(super().copy)  # Matplotlib 3.9 puts them back among the shared ones.


mpl.rcParams.__class__ = RcParams


def over_defaults(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return every setting of a figure's look, so that none is left to the learner's."""
    settings = dict(dict.items(mpl.rcParamsDefault)) | dict(mpl.RcParams(changes))
    return {key: value for key, value in settings.items() if key not in _SHARED}


@contextmanager
def in_this_thread(settings: Mapping[str, Any]) -> Iterator[None]:
    """Use ``settings`` for the length of a ``with`` block, unseen by any other thread."""
    token = _own.set(settings)
    try:
        yield
    finally:
        _own.reset(token)
