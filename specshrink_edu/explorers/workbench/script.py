"""The code that repeats an analysis, written with pandas and the package's public names only.

Text from the user reaches it only through ``repr``.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from .analysis import Analysis
from .contenders import CONTENDERS, verdict
from .sources import SHIPPED, write_keywords


def write_script(analysis: Analysis, copy: str | None = None, saved: Path | None = None) -> str:
    """Return code that sets ``losses`` and ``estimate``.

    ``copy`` names a copy of the data beside the script. Without one, a file is read where it is,
    and an upload from where it was ``saved``.
    """
    imports = ["from pathlib import Path"] if copy else []
    if analysis.settings.transform or analysis.settings.deseason:
        imports.append("import numpy as np")
    paragraphs = [
        [*imports, "import specshrink_edu as ss"],
        _reading(analysis, copy, saved) + _transforming(analysis),
        _adjusting(analysis),
        [f"options = dict({write_keywords(analysis.options())})"],
        _comparing(analysis),
        [
            f"prepared = {_prepared(analysis, 'len(x)')}",
            f"estimate = {_estimator(analysis, analysis.chosen(), 'prepared')}",
            'print(losses, estimate, sep="\\n")',
        ],
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


def _call(function: str, *arguments: str, **keywords: Any) -> str:
    return f"{function}({', '.join(filter(None, [*arguments, write_keywords(keywords)]))})"


def _reading(analysis: Analysis, copy: str | None, saved: Path | None) -> list[str]:
    source = analysis.source
    if source.shipped:
        _, loader, keywords = SHIPPED[source.name]
        return ["x = " + _call(f"ss.datasets.{loader}", **keywords)]
    if copy:
        file, notes = f"Path(__file__).with_name({copy!r})", [f"# A copy of {source.name!r}"]
    elif source.path or saved:
        file, notes = repr(source.path or str(saved)), []
    else:
        file, notes = repr(source.name), ["# Save first, or put the uploaded file in this folder."]
    return [*notes, "x = " + _call("ss.read_series", file, **source.keywords)]


def _transforming(analysis: Analysis) -> list[str]:
    settings, lines = analysis.settings, []
    if settings.rows:
        lines.append(f"x = x.iloc[{settings.rows[0]}:{settings.rows[1]}]")
    if settings.leave_out:
        lines.append(f"x = x.drop(columns={list(settings.leave_out)!r})")
    if settings.transform:
        lines.append(f"x = np.{settings.transform}(x)")
    if settings.difference:
        lines.append("x = x.diff().iloc[1:]")
    return lines


def _adjusting(analysis: Analysis) -> list[str]:
    lines = []
    if analysis.settings.deseason:
        lines.append(f"    season = np.arange(len(x)) % {analysis.period}")
        lines.append("    x = x - x.iloc[:n].groupby(season[:n]).mean().to_numpy()[season]")
    if analysis.settings.standardise:
        lines.append("    x = (x - x.iloc[:n].mean()) / x.iloc[:n].std()")
    heading = "def adjust(x, n):  # learns from the first n rows only"
    return [heading, *lines, "    return x"] if lines else []


def _prepared(analysis: Analysis, n: object) -> str:
    return f"adjust(x, {n})" if _adjusting(analysis) else "x"


def _estimator(analysis: Analysis, name: str, data: str) -> str:
    contender = CONTENDERS[name]
    keywords = write_keywords(contender.keywords_for(analysis.settings.market))
    return _call(f"ss.{contender.function.__name__}", data, keywords, "**options")


def _comparing(analysis: Analysis) -> list[str]:
    try:
        losses = analysis.losses()
    except ValueError:
        return ["losses = {}  # these settings allow no comparison"]
    n = analysis.n_fit
    return [
        f"split = {_prepared(analysis, n)}",
        f"fit, held_out = split.iloc[:{n}], split.iloc[{n}:]",
        "fits = {",
        *(
            f"    # {name}: {verdict(note)}"
            if np.isnan(loss)
            else f"    {name!r}: {_estimator(analysis, name, 'fit')},"
            for name, loss, note in losses.itertuples()
        ),
        "}",
        "losses = {name: ss.whittle_loss(each, held_out) for name, each in fits.items()}",
    ]
