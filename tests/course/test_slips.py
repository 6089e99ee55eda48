"""The checker names the cause of a slip, on model-written attempts at every exercise.

In ``attempts/*.txt`` each answer is correct as it stands. A mark «right¦wrong¦kind» makes one more
attempt, with that slip alone; ↵ is a new line. The kind is a key of ``SAYS``. After ~, the slip can
be mended as well on another line. The kind ? is one that the checker is not expected to name.
"""

import json
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from course_contents import EXERCISES

import specshrink_edu as ss
from specshrink_edu.exercises import checker

FOLDER = Path(__file__).with_name("attempts")
MARK = re.compile("«(.*?)¦(.*?)¦(.*?)»")
SAYS = {
    "add": "added to",
    "axis": "axis|transpose",
    "bracket": "[Bb]rackets",
    "call": "not called",
    "comparison": "comparison",
    "conjugate": "conjugate",
    "copy": "copy",
    "division": "`//`",
    "divisor": "divisor",
    "factor": "factor",
    "function": "That function is not",
    "imaginary": "imaginary",
    "indent": "indentation",
    "index": "index",
    "inverse": "inver",
    "integer": "whole numbers",
    "length": "not the length",
    "list": "list is not an array",
    "logarithm": "logarithm",
    "loop": "`return` is inside a loop",
    "matrix": "`@`",
    "mean": "a mean",
    "modulus": "modulus",
    "multiply": "multiplication sign",
    "name": "One variable|never sets|NameError|AttributeError",
    "number": "number is wrong|π is too rough",
    "one": "off by one",
    "order": "wrong order|wrong way round|transpose",
    "operator": "multiplication and a division",
    "outer": "outer product",
    "outside": "never sets",
    "part": "this pass's part",
    "power": r"`\*\*`",
    "raise": "below the `raise`",
    "real": "imaginary part is thrown away",
    "return": "`return` missing",
    "shape": "shape",
    "sign": "sign",
    "square": "square|power",
    "stored": "Store it",
    "transpose": "transpose",
    "wrap": "wrap round",
    "?": "",
}


def attempts():
    """Yield the exercise, the code, the kind of slip if any, and its line if known."""
    for row in map(json.loads, (FOLDER / "whole.jsonl").read_text(encoding="utf-8").splitlines()):
        yield row["exercise"], row["code"], row["kind"], None
    for path in sorted(FOLDER.glob("*.txt")):
        for block in path.read_text(encoding="utf-8").split("## ")[1:]:
            name, text = block.split("\n", 1)
            yield name, MARK.sub(r"\1", text), None, None
            for mark in MARK.finditer(text):
                before, after, kind = text[: mark.start()], text[mark.end() :], mark[3]
                code = MARK.sub(r"\1", before + mark[2].replace("↵", "\n") + after)
                yield name, code, kind.lstrip("~"), kind[0] not in "~?" and before.count("\n") + 1


ATTEMPTS = list(attempts())


def cases():
    """The first slip of each kind is always tried, and all else in the slow sweep."""
    seen = set()
    for i, (name, code, kind, line) in enumerate(ATTEMPTS):
        slow = kind in seen or name.endswith(("ddmse", "classifier"))
        seen |= set() if slow else {kind}
        marks = [pytest.mark.slow] * slow
        yield pytest.param(name, code, kind, line, id=f"{i}-{name[9:]}-{kind}", marks=marks)


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.parametrize(("name", "code", "kind", "line"), list(cases()))
def test_an_attempt(name, code, kind, line, tmp_path, monkeypatch):
    monkeypatch.setattr(checker, "_SECONDS", 300)  # so that a busy machine changes nothing
    exercise, path = EXERCISES[name], tmp_path / "attempt.py"
    path.write_text(code, encoding="utf-8")
    function = runpy.run_path(str(path), {"np": np, "ss": ss})[exercise.answer.__name__]
    feedback = exercise.grade(function)
    assert feedback.status == ("wrong" if kind else "correct"), feedback
    if kind and feedback.message not in exercise.mistakes:
        assert re.search(SAYS[kind], feedback.message), feedback
        assert not line or f"line {line}:" in feedback.message, feedback


def test_every_exercise_has_attempts_right_and_wrong():
    released = json.loads((FOLDER.parents[1] / "released/surface.json").read_text(encoding="utf-8"))
    tried = {(f"exercises.{name}", bool(kind)) for name, _, kind, _ in ATTEMPTS}
    assert tried >= {(name, slip) for name in released["exercises"] for slip in (False, True)}
