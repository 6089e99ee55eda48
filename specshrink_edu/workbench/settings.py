"""Every choice that the workbench offers."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..analysis.comparison import ESTIMATORS
from ..analysis.preparation import season
from ..estimation.checks import check_choice, check_count, check_fs, check_number

# For each menu, from the labels of its options to their values.
MENUS: dict[str, dict[str, Any]] = {
    "transform": {"none": None, "logarithm": "log", "square root": "sqrt"},
    "held_out": {"the last half": 1 / 2, "the last third": 1 / 3, "the last quarter": 1 / 4},
    "market": {"the mean": "mean", "the first PC": "pc"},
    "estimator": {"best on held-out rows": None} | {name: name for name in ESTIMATORS},
    "partial": {"all (ordinary)": False, "direct (partial)": True},
}
TICKS = ("difference", "deseason", "standardise")
LISTS = ("leave_out", "no_transform", "no_difference")
NUMBERS = ("fs", "period", "harmonics", "span", "low", "high")
PAIR = ("first", "second")

# The library's messages speak of code. These patterns turn its remedies into the form's.
_IN_FORM = {
    r"(, or|\. Or) test ordinary coherence.*?partial=False": "",
    r"\bx has (?=\d|one series)": "The table has ",
    r"Drop (that column|one of them|any one column)": r"In step 2, leave out \1",
    r"(Drop it|Leave it out)\.": "In step 2, leave it out.",
    r"drop them\.": "leave them out in step 2.",
    r'([Uu]se) (ddmse with )?market="pc"': r"\1 the first PC as the market in step 3",
    r"(^|\. )band=\((\S+), (\S+)\)": r"\1The band from \2 to \3",
    r"band=\((\S+), (\S+)\)": r"\1 to \2",
    r"Pass a table of shape \(T, p\)": "Bring a file with more, or leave fewer out in step 2",
    r"With fs=": "With a sampling rate of ",
    r"check fs\.": "check the sampling rate in step 2.",
}


@dataclass(frozen=True)
class Settings:
    """The user's choices. None leaves a choice to the file or to the workbench."""

    rows: tuple[int, int] | None = None
    leave_out: tuple[str, ...] = ()
    transform: str | None = None
    no_transform: tuple[str, ...] = ()
    difference: bool = False
    no_difference: tuple[str, ...] = ()
    deseason: bool = False
    period: float | None = None
    harmonics: int | None = None
    standardise: bool = False
    fs: float | None = None
    held_out: float = 1 / 2
    span: int | None = None
    low: float | None = None
    high: float | None = None
    market: str = "mean"
    estimator: str | None = None
    first: str | None = None
    second: str | None = None
    partial: bool = False

    def changed(self, data: pd.DataFrame, /, **changes: Any) -> Settings:
        """Return these settings with some replaced, if the new values suit the data."""
        for name in changes.keys() - (known := vars(self)).keys():
            raise TypeError(f"The workbench has no setting {name!r}; it has {', '.join(known)}.")
        return replace(self, **{key: _checked(key, v, data) for key, v in changes.items()})


def _checked(name: str, value: Any, data: pd.DataFrame) -> Any:
    """Return a plain Python value, whose repr can go into generated code."""
    names = list(data.columns)
    if name in MENUS or name in TICKS:
        options = list(MENUS[name].values()) if name in MENUS else [True, False]
        if value not in options:
            raise ValueError(f"{name}={value!r} is not offered. Choose from {options}.")
        return options[options.index(value)]
    if name in LISTS:
        chosen = [value] if isinstance(value, str) else list(value)
        for each in chosen:
            check_choice(name, each, names)
        if name == "leave_out" and set(chosen) == set(names):
            raise ValueError("That leaves out every series. Keep at least one.")
        return tuple(each for each in names if each in chosen)
    if value is None:
        return None
    if name == "rows":
        if not isinstance(value, tuple | list) or len(value) != 2:
            raise TypeError(f"rows={value!r} must be a pair, (start, stop).")
        start, stop = (check_count(name, end, smallest=0) for end in value)
        if not start + 2 <= stop <= len(data):
            raise ValueError(f"Rows {start}:{stop} must be at least two of 0:{len(data)}.")
        return start, stop
    if name in PAIR:
        check_choice(name, value, names)
        return str(value)
    if name in ("harmonics", "span"):
        return check_count(name, value, smallest=3 if name == "span" else 1)
    if name == "period":
        return season(value, None)["period"]
    return check_fs(value) if name == "fs" else check_number(name, value)


def in_form(message: str) -> str:
    """Reword a message of the library for someone who has only the form."""
    for pattern, words in _IN_FORM.items():
        message = re.sub(pattern, words, message)
    return message


def parse_rows(text: str, n_times: int) -> tuple[int, int] | None:
    """Read a box: empty, or a slice as in Python, such as 100:500 or 1:-1."""
    if not text.strip():
        return None
    if not (ends := re.fullmatch(r"\s*(-?\d+)?\s*:\s*(-?\d+)?\s*", text)):
        raise ValueError(
            f"{text!r} is not a range of rows. Type one as in Python: 0:100 for the first hundred, "
            "or 1:-1 for all but the first and the last."
        )
    return slice(*(end and int(end) for end in ends.groups())).indices(n_times)[:2]


def parse_number(text: str) -> float | None:
    """Read a box: empty, a number, or a ratio such as 1/1.89. Whole numbers come back as ints."""
    if not text.strip():
        return None
    top, slash, bottom = text.partition("/")
    try:
        number = float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise ValueError(
            f"{text!r} is not a number. Type one such as 12, 0.5 or 1/1.89, or empty the box."
        ) from None
    return int(number) if number.is_integer() else number
