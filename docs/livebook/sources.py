"""A name for a piece of work that changes whenever its result might."""

from __future__ import annotations

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

import specshrink_edu

_PACKAGE = Path(specshrink_edu.__file__).parent
_LIBRARIES = ("matplotlib", "numpy", "pandas", "scipy")
_RECORDER = ("jobs", "phone", "recorder", "renderer", "states")


def fingerprint(code: str, *details: object) -> str:
    """Hash some code, all of the package that it imports, the recorder and the libraries."""
    files = reached(code) | {Path(__file__).with_name(f"{name}.py") for name in _RECORDER}
    digest = hashlib.sha256(repr((code, details, _versions())).encode())
    for path in sorted(files):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def reached(code: str) -> set[Path]:
    """Return the package's modules that the code imports, however indirectly, with their data."""
    found: set[Path] = set()
    new = set(_imports(code, _PACKAGE.parent))
    while new:
        found |= new
        new = {each for path in new for each in _imports_of(path)} - found
    return found | {data for path in found for data in path.parent.glob("data/*.csv*")}


@cache
def _imports_of(path: Path) -> set[Path]:
    return set(_imports(path.read_text(encoding="utf-8"), path.parent))


def _imports(code: str, folder: Path) -> Iterator[Path]:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            stems = [_PACKAGE.parent.joinpath(*each.name.split(".")) for each in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = [_PACKAGE.parent, folder, *folder.parents][node.level]
            module = base.joinpath(*(node.module or "").split("."))
            stems = [module, *(module / each.name for each in node.names)]
        else:
            continue
        files = [file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py")]
        yield from (file for file in files if file.is_relative_to(_PACKAGE) and file.is_file())


@cache
def _versions() -> list[str]:
    return [version(library) for library in _LIBRARIES]
