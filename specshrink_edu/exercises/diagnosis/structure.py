"""Editors that a pattern cannot express: of brackets, indentation, names and numbers."""

from __future__ import annotations

import ast
import builtins
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, product
from typing import Any

from .edits import MODULES, Edits
from .source import Source, Splice


def brackets(source: Source) -> Edits:
    """Bracket each stretch of a formula, or both parts of a fraction. That can move a bracket."""
    done: set[ast.AST] = set()
    for formula in source.nodes:
        if isinstance(formula, ast.BinOp) and formula not in done:
            parts, seen = list(_terms(formula)), {ast.dump(formula)}
            done.update(parts)
            starts, ends = sorted(set(map(source.start, parts))), set(map(source.end, parts))
            stretches = [(a, b) for a, b in product(starts, sorted(ends)) if a < b]
            stretches.sort(key=lambda stretch: stretch[1] - stretch[0])
            text = source.text
            options = [(a, b, f"({text[a:b]})") for a, b in stretches]
            for (a, b), (c, d) in product(stretches, stretches):
                if text[b:c].strip() == "/":
                    options.append((a, d, f"({text[a:b]}) / ({text[c:d]})"))
            for a, b, inside in options:
                before, after = text[starts[0] : a], text[b : max(ends)]
                with suppress(SyntaxError):
                    meaning = ast.dump(ast.parse(f"({before}{inside}{after})", mode="eval").body)
                    if meaning not in seen:
                        seen.add(meaning)
                        yield re.sub(r"\s", "", inside), Splice(a, b, inside)


def _terms(node: ast.expr) -> Iterator[ast.expr]:
    yield node
    if isinstance(node, ast.BinOp):
        yield from (*_terms(node.left), *_terms(node.right))
    elif isinstance(node, ast.UnaryOp):
        yield from _terms(node.operand)


def early_return(source: Source) -> Edits:
    """Move a ``return`` out of the loops that it ends."""
    return _out_of_loops(source, returns=True)


def loop_extent(source: Source) -> Edits:
    """Move the last line of a loop out of it, or the line after a loop into it."""
    yield from _out_of_loops(source, returns=False)
    for loop, after in _neighbours(source):
        if isinstance(loop, ast.For | ast.While):
            yield None, _indented(source, after, loop.body[0])


def _out_of_loops(source: Source, returns: bool) -> Edits:
    loops = [node for node in source.nodes if isinstance(node, ast.For | ast.While)]
    for loop, last in product(loops, source.nodes):
        ends_it = isinstance(last, ast.stmt) and source.end(last) == source.end(loop)
        if ends_it and last.lineno > loop.lineno and isinstance(last, ast.Return) == returns:
            yield None, _indented(source, last, loop)


def _indented(source: Source, statement: ast.stmt, like: ast.stmt) -> Splice:
    start, other = source.start(statement), source.start(like)
    return Splice(start - statement.col_offset, start, source.text[other - like.col_offset : other])


def _neighbours(source: Source) -> Iterator[tuple[Any, Any]]:
    for node in source.nodes:
        if isinstance(body := getattr(node, "body", None), list):
            yield from pairwise(body)


def restarts(source: Source) -> Edits:
    """Move an assignment from the top of a loop to just before it, or the other way."""
    for loop in [node for node in source.nodes if isinstance(node, ast.For)]:
        first, start = loop.body[0], source.start(loop)
        head = source.text[start : source.start(first)]
        if isinstance(first, ast.Assign):
            moved = f"{source[first]}\n{' ' * loop.col_offset}{head}pass"
            yield None, Splice(start, source.end(first), moved)
        for earlier in source.nodes[: source.nodes.index(loop)]:
            if isinstance(earlier, ast.Assign) and source[earlier.value] in (
                "0",
                "0.0",
                "0j",
                "[]",
            ):
                again = f"{source[earlier]}\n{' ' * first.col_offset}"
                yield None, Splice(start, source.start(first), head + again)


def unstored(source: Source) -> Edits:
    """Store a value that is worked out and dropped."""
    for node in source.nodes:
        if isinstance(node, ast.Expr):
            for name in source.variables:
                if re.search(rf"\b{name}\b", source[node]):
                    yield None, source.replace(node, f"{name} = {source[node]}")


def outside_names(source: Source) -> Edits:
    """Replace a name that the function never sets by a variable, or by an argument's length."""
    functions = [source[node.func] for node in source.nodes if isinstance(node, ast.Call)]
    known = {*source.variables, *functions, *MODULES, *vars(builtins)}
    names = [node for node in source.nodes if isinstance(node, ast.Name) and node.id not in known]
    lengths = [form.format(p) for p in source.parameters for form in ("len({})", "{}.shape[-1]")]
    for node, new in product(names, lengths + source.variables):
        yield f"{node.id} {new}", source.replace(node, new)


def other_names(source: Source) -> Edits:
    """Replace a variable by each other one, those that look most like it first."""
    names = [n for n in source.nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)]
    pairs = [(node, new) for node, new in product(names, source.variables) if node.id != new]
    for node, new in sorted(pairs, key=lambda pair: len(set(pair[0].id) ^ set(pair[1]))):
        if node.id in source.variables:
            yield None, source.replace(node, new)


def unindexed(source: Source) -> Edits:
    """Index a variable by the counter of a loop that it is in."""
    for loop in [node for node in source.nodes if isinstance(node, ast.For | ast.ListComp)]:
        counter = (loop if isinstance(loop, ast.For) else loop.generators[0]).target
        for node in ast.walk(loop):
            if isinstance(node, ast.Name) and node.id in source.variables:
                new = f"{node.id}[{source[counter]}]"
                yield new, source.replace(node, new)


def reordered(source: Source) -> Edits:
    """Exchange two neighbouring arguments, indices or returned values."""
    for node in source.nodes:
        items = node.args if isinstance(node, ast.Call) else getattr(node, "elts", [])
        for a, b in pairwise(items):
            between = source.text[source.end(a) : source.start(b)]
            yield None, Splice(source.start(a), source.end(b), source[b] + between + source[a])


def subscripts(source: Source) -> Edits:
    """Exchange two neighbouring letters in the subscripts of ``einsum``, or change one."""
    for node in source.nodes:
        if isinstance(node, ast.Constant) and re.fullmatch(r"[\w,. ]+->[\w. ]*", str(node.value)):
            text = str(node.value)
            for i in range(len(text)):
                options = [text[:i] + text[i : i + 2][::-1] + text[i + 2 :]]
                options += [text[:i] + new + text[i + 1 :] for new in ["", *sorted(set(text))]]
                yield from ((None, source.replace(node, repr(option))) for option in options)


def bounds(source: Source) -> list[ast.expr]:
    """Return the starts and stops of slices."""
    slices = [node for node in source.nodes if isinstance(node, ast.Slice)]
    return [bound for each in slices for bound in (each.lower, each.upper) if bound]


def indices(source: Source) -> list[ast.expr]:
    """Return what stands in square brackets, entry by entry, slices apart."""
    insides = [node.slice for node in source.nodes if isinstance(node, ast.Subscript)]
    entries = [entry for inside in insides for entry in getattr(inside, "elts", [inside])]
    return [entry for entry in entries if not isinstance(entry, ast.Slice)]


def values(source: Source) -> list[ast.expr]:
    """Return each value that is stored, appended or returned."""
    keeps = ast.Assign | ast.AugAssign | ast.Return
    kept = [node.value for node in source.nodes if isinstance(node, keeps) and node.value]
    kept += [node.body for node in source.nodes if isinstance(node, ast.Lambda)]
    kept += [node.elt for node in source.nodes if isinstance(node, ast.ListComp | ast.GeneratorExp)]
    calls = [node for node in source.nodes if isinstance(node, ast.Call)]
    kept += [arg for call in calls if source[call.func].endswith(".append") for arg in call.args]
    return [each for value in kept for each in getattr(value, "elts", [value])]


def arguments(source: Source) -> list[ast.expr]:
    """Return the variables that are passed to functions."""
    calls = [node for node in source.nodes if isinstance(node, ast.Call)]
    return [each for call in calls for each in call.args if source[each] in source.variables]


def numbers(source: Source) -> list[ast.expr]:
    """Return the numbers that are written out, indices apart."""
    picks = indices(source)
    constants = [n for n in source.nodes if isinstance(n, ast.Constant) and n not in picks]
    return [node for node in constants if type(node.value) in (int, float)]


def looped_over(source: Source) -> list[ast.expr]:
    """Return what each loop runs through."""
    return [node.iter for node in source.nodes if isinstance(node, ast.For | ast.comprehension)]


def lists(source: Source) -> list[ast.expr]:
    """Return each list that is written out, and each use of a variable that is given one."""
    made: list[Any] = [node for node in source.nodes if isinstance(node, ast.List | ast.ListComp)]
    stored = [node for node in source.nodes if isinstance(node, ast.Assign) and node.value in made]
    names = {source[node.targets[0]] for node in stored}
    return made + [n for n in source.nodes if isinstance(n, ast.Name) and n.id in names]


def aliases(source: Source) -> list[ast.expr]:
    """Return the values that are only other names for something."""
    return [value for value in values(source) if isinstance(value, ast.Name | ast.Subscript)]
