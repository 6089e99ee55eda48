"""Makers of editors, which change expressions. The table in ``slips`` is written with these.

An editor yields a label and a splice for each edit. Edits with one label are also tried together,
since a learner who makes a slip once often makes it throughout.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import Any

from .limits import called
from .source import Source, Splice

Edits = Iterator[tuple[str | None, Splice]]
Editor = Callable[[Source], Edits]

MODULES = ("np", "numpy", "math", "cmath", "linalg", "la", "LA", "fft", "ss")
_OPERATOR = re.compile(r"[^\s()\\]+")
_BY_POSITION = re.compile(r"[-\d(), ]+|float|int")  # an axis or a dtype with no keyword


def swap(*changes: str) -> Editor:
    """Change an operator or a name. Each change is written "old new other_new"."""

    def edits(source: Source) -> Edits:
        for (old, *options), (start, end, word) in product(map(str.split, changes), _words(source)):
            if word == old:
                yield from ((f"{old} {new}", Splice(start, end, new)) for new in options)

    return edits


def _words(source: Source) -> Iterator[Splice]:
    for node in source.nodes:
        if isinstance(node, ast.Attribute | ast.Name):
            word = node.attr if isinstance(node, ast.Attribute) else node.id
            yield Splice(source.end(node) - len(word), source.end(node), word)
        elif isinstance(node, ast.BinOp | ast.Compare | ast.BoolOp | ast.Assign | ast.AugAssign):
            operands = [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]
            for left, right in pairwise(operands):
                if sign := _OPERATOR.search(source.text, source.end(left), source.start(right)):
                    yield Splice(*sign.span(), sign[0])


def rewrite(patterns: str, options: str) -> Editor:
    """Replace what matches any of the patterns by each option. Semicolons separate both.

    A, B and C stand for any expressions, and ``f(A)`` also matches ``np.f(A)`` and ``A.f()``.
    An option that starts ``A:`` replaces A alone. In an option, _ stands for the whole match,
    and N for each likely length.
    """
    trees = [ast.parse(pattern.strip(), mode="eval").body for pattern in patterns.split(";")]

    def edits(source: Source) -> Edits:
        read = [n for n in source.nodes if not isinstance(getattr(n, "ctx", None), ast.Store)]
        for node, tree in product(read, trees):
            found: dict[str, Any] = {"_": node}
            if _match(tree, node, found):
                for option in options.split(";"):
                    letter, _, text = option.strip().rpartition(": ")
                    if place := found.get(letter or "_"):
                        yield from _filled(source, place, text, found)

    return edits


def at(places: Callable[[Source], list[Any]], options: str) -> Editor:
    """Replace each of some expressions by each option, in which it is called A."""

    def edits(source: Source) -> Edits:
        for node, option in product(places(source), options.split(";")):
            yield from _filled(source, node, option, {"A": node})

    return edits


def singly(editor: Editor) -> Editor:
    """Keep an editor's edits from being tried together."""
    return lambda source: ((None, splice) for _, splice in editor(source))


def _filled(source: Source, node: ast.expr, option: str, found: dict[str, Any]) -> Edits:
    template = re.sub(r"\b([ABCN_])\b", r"{\1}", option.replace("np.", "_np."))
    texts = {letter: f"({source[each]})" for letter, each in found.items()}
    names = source.parameters
    lengths = [*(f"len({n})" for n in names), *(f"{n}.shape[-1]" for n in names[:1]), *names]
    for n in lengths if "{N}" in template else [""]:
        yield option + n, source.replace(node, f"({template.format(N=n, **texts)})")


def _match(pattern: Any, node: Any, found: dict[str, Any]) -> bool:
    if isinstance(pattern, ast.Name) and pattern.id in "ABC":
        found[pattern.id] = node
        return isinstance(node, ast.expr) and not isinstance(node, ast.Slice | ast.Starred)
    if isinstance(pattern, list):
        pairs = zip(pattern, node, strict=False)
        return len(pattern) == len(node) and all(_match(p, n, found) for p, n in pairs)
    if type(pattern) is not type(node) or not isinstance(pattern, ast.AST):
        return bool(pattern == node)
    if isinstance(pattern, ast.Call) and called(pattern).islower():
        return called(pattern) == called(node) and _match(pattern.args, _operands(node), found)
    return all(_match(each, getattr(node, name), found) for name, each in ast.iter_fields(pattern))


def _operands(call: ast.Call) -> list[ast.expr]:
    """Return a call's positional arguments, after the array whose method it is, if any."""
    owner = getattr(call.func, "value", None)
    name = getattr(owner, "attr", None) or getattr(owner, "id", None)
    return call.args if owner is None or name in MODULES else [owner, *call.args]


def keyword(functions: str, options: str) -> Editor:
    """Give these functions each option, such as "axis=0", in place of any keyword of that name."""
    name = options.partition("=")[0].rstrip("12")

    def edits(source: Source) -> Edits:
        calls = [n for n in source.nodes if isinstance(n, ast.Call)]
        for call, option in product(calls, options.split(";")):
            if called(call) in functions.split():
                others = [k for k in call.keywords if not (k.arg or "").startswith(name)]
                given = [source[each] for each in call.args]
                shift = called(call) == "roll" and len(given) == 2
                if given and not shift and _BY_POSITION.fullmatch(given[-1]):
                    given.pop()
                inside = ", ".join([*given, *map(source.__getitem__, others), option])
                yield option, source.replace(call, f"{source[call.func]}({inside})")

    return edits
