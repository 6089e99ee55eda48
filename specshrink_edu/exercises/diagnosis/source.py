"""The text of one function, and changes to it."""

from __future__ import annotations

import ast
import inspect
import linecache
from collections.abc import Iterable, Iterator
from itertools import accumulate
from types import CodeType
from typing import Any, NamedTuple


class Splice(NamedTuple):
    """Puts ``text`` in place of the characters from ``start`` up to ``end``."""

    start: int
    end: int
    text: str


class Source:
    """A ``def`` without its decorators, or a lambda, that starts at line ``first`` of its file."""

    def __init__(self, code: CodeType, text: str, first: int) -> None:
        self.code, self.text, self.first = code, text, first
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines)]
        self.nodes: list[Any] = list(_walk(ast.parse(text).body[0]))
        self.parameters = inspect.getargs(code).args
        names = [node for node in self.nodes if isinstance(node, ast.Name)]
        stored = [name.id for name in names if isinstance(name.ctx, ast.Store)]
        inner = [node.arg for node in self.nodes if isinstance(node, ast.arg)]
        self.variables = list(dict.fromkeys(inner + stored))

    def start(self, node: Any) -> int:
        """Return where a node starts in the text."""
        return self._offset(node.lineno, node.col_offset)

    def end(self, node: Any) -> int:
        """Return where a node ends in the text."""
        return self._offset(node.end_lineno, node.end_col_offset)

    def _offset(self, line: int, n_bytes: int) -> int:
        return self._starts[line - 1] + len(self._lines[line - 1].encode()[:n_bytes].decode())

    def __getitem__(self, node: Any) -> str:
        return self.text[self.start(node) : self.end(node)]

    def replace(self, node: Any, text: str) -> Splice:
        """Return the splice that puts ``text`` in a node's place."""
        return Splice(self.start(node), self.end(node), text)

    def edited(self, splices: Iterable[Splice]) -> str:
        """Return the text with the splices made, leaving out any that overlaps an earlier one."""
        text, done = "", 0
        for start, end, new in sorted(splices):
            if start >= done:
                text, done = text + self.text[done:start] + new, end
        return text + self.text[done:]

    def line(self, position: int) -> int:
        """Return the number, in the cell or file, of the line that holds a position."""
        return self.first + self.text.count("\n", 0, position)


def quote(code: CodeType, line: int) -> str:
    """End a sentence with a line's number and, where it can be found, its text."""
    linecache.checkcache(code.co_filename)
    text = linecache.getline(code.co_filename, line).strip()
    return f"line {line}: `{text}`" if text else f"line {line}."


def read(code: CodeType) -> Source:
    """Return the source of a function's code."""
    linecache.checkcache(code.co_filename)
    whole = "".join(linecache.getlines(code.co_filename))
    for node in ast.walk(ast.parse(whole)):
        if isinstance(node, ast.FunctionDef | ast.Lambda) and _defines(node, code):
            text = ast.get_source_segment(whole, node) or ""
            return Source(code, f"({text})" if isinstance(node, ast.Lambda) else text, node.lineno)
    raise LookupError(f"The source of {code.co_name} cannot be found.")


def _defines(node: ast.FunctionDef | ast.Lambda, code: CodeType) -> bool:
    if isinstance(node, ast.FunctionDef):
        first = min([node.lineno, *(each.lineno for each in node.decorator_list)])
        return (node.name, first) == (code.co_name, code.co_firstlineno)
    body = node.body  # one line can hold several lambdas
    span = body.lineno, body.end_lineno, body.col_offset, body.end_col_offset
    return code.co_name == "<lambda>" and span in code.co_positions()


def _walk(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the nodes in reading order, without those that only make text."""
    printing = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "print"
    if not (printing or isinstance(node, ast.JoinedStr | ast.Assert)):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _walk(child)
