"""The search for a small edit that makes a function pass."""

from __future__ import annotations

import ast
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby, product
from typing import Any

from .edits import Editor
from .limits import Guard, Overrun, compile_guarded
from .sandbox import Copy, leaving_no_trace
from .slips import Slips
from .source import Source, Splice, quote, read

_ONE_AT_A_TIME = threading.Lock()  # Python's warning filters belong to the whole process


def find_slip(
    function: Any, passes: Callable[[Any], bool], slips: Slips, deadline: float
) -> str | None:
    """Name the first kind of slip whose mending ``passes``, and its line, before the deadline."""

    def works(source: Source, splices: list[Splice]) -> bool:
        try:
            codes = unedited | {source.code: compile_guarded(source.edited(splices))}
            return passes(lambda *case: Copy(function, codes, Guard(deadline)).function(*case))
        except (Exception, Overrun, SystemExit):
            return False

    with _ONE_AT_A_TIME, leaving_no_trace():
        sources = _sources(function)
        try:
            unedited = {source.code: compile_guarded(source.text) for source in sources}
        except SyntaxError:  # `nonlocal` means nothing once a function is cut out
            return None
        # If the text passes as it stands, it is not what ran: its file has been changed, say.
        if not sources or works(sources[0], []):
            return None
        for (message, editors), source in product(slips.items(), sources):
            for splices in _attempts(source, editors):
                if time.monotonic() > deadline:
                    return None
                if works(source, splices):
                    for splice in splices[:]:  # keep only those that are needed
                        rest = [other for other in splices if other != splice]
                        splices = rest if rest and works(source, rest) else splices
                    return f"{message} {_where(source, splices)}"
    return None


def unreached_code(function: Any) -> str | None:
    """Point at a ``raise NotImplementedError`` that has code below it."""
    with leaving_no_trace():
        sources = _sources(function)
    for source in sources:
        for statement in getattr(source.nodes[0], "body", [])[:-1]:
            if isinstance(statement, ast.Raise):
                where = quote(source.code, source.line(source.start(statement)))
                return f"Your code is below the `raise`, so it never runs. Delete {where}"
    return None


def _sources(function: Any) -> list[Source]:
    """Return the sources of a function and the learner's helpers, or none if any is missing."""
    try:
        return [read(each.__code__) for each in Copy(function, {}, None).copies]
    except Exception:  # no source, or a value that cannot be copied
        return []


def _attempts(source: Source, editors: list[Editor]) -> Iterator[list[Splice]]:
    """Yield each edit alone; then those that are alike, a line at a time and all at once."""
    alike = defaultdict(list)
    for editor in editors:
        for label, splice in editor(source):
            alike[label].append(splice)
            yield [splice]
    alike.pop(None, None)
    for splices in map(sorted, alike.values()):
        lines = [list(on) for _, on in groupby(splices, lambda each: source.line(each.start))]
        yield from (on for on in lines if len(on) > 1)
        if len(lines) > 1:
            yield splices


def _where(source: Source, splices: list[Splice]) -> str:
    first, *others = sorted({source.line(splice.start) for splice in splices})
    also = "".join(f", and at line {line}" for line in others)
    return f"Look at {quote(source.code, first)}{also}"
