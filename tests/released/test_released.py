"""What version 0.1.0 offered still works: its notebooks, and the names that programs may call.

``notebooks/`` holds its lessons without their outputs, named ``.json`` so that neither nbval nor
ruff takes them up. ``surface.json`` holds the values of each explorer's controls, the parameters
of each exercise, and each public signature. Both are a record: add to them, and never edit them.
"""

import ast
import inspect
import json
import pkgutil
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

HERE = Path(__file__).parent
SURFACE = json.loads((HERE / "surface.json").read_text(encoding="utf-8"))
NOTEBOOKS = sorted(HERE.glob("notebooks/*.json"))
# Python hides a DeprecationWarning unless the cell itself is blamed for it.
STRICT = "import warnings; warnings.filterwarnings('error', module='specshrink_edu|__main__')"


def find(name):
    return pkgutil.resolve_name(f"specshrink_edu.{name}")


def test_the_record_is_whole():
    assert [len(NOTEBOOKS), len(SURFACE["explorers"]), len(SURFACE["exercises"])] == [11, 21, 28]


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_notebook_runs_with_no_error_or_warning(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(STRICT))
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in cells:
        cell.source = re.sub(r"(?m)^# (exercises\.\w+\.(hint|solution)\(\))", r"\1", cell.source)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in cells:
        for output in cell.outputs:
            assert output.output_type != "error", cell.source
            assert output.get("name") != "stderr", output.text
        if ".solution()" in cell.source:
            shown = "".join(o.get("data", {}).get("text/markdown", "") for o in cell.outputs)
            assert "**Hint 1 of" in shown and "```python\ndef my_" in shown


@pytest.mark.parametrize("name", SURFACE["explorers"])
def test_an_explorer_keeps_its_controls_and_their_values(name):
    controls = find(name)._controls
    for control, values in SURFACE["explorers"][name].items():
        for value in ast.literal_eval(values):
            controls[control].check(control, value)


@pytest.mark.parametrize("name", SURFACE["exercises"])
def test_an_exercise_keeps_its_parameters(name):
    assert list(inspect.signature(find(name).answer).parameters) == SURFACE["exercises"][name]


def test_attributes_remain():
    for name, attributes in SURFACE["attributes"].items():
        fields = getattr(find(name), "__dataclass_fields__", {})
        assert not set(attributes) - {*dir(find(name)), *fields}, name


@pytest.mark.parametrize("name", SURFACE["signatures"])
def test_a_released_call_means_the_same(name):
    """Parameters keep their names, places and defaults, and any new one is optional."""
    released = inspect.signature(eval(f"lambda {SURFACE['signatures'][name]}: None")).parameters
    now = dict(inspect.signature(find(name)).parameters)
    places = [p.name for p in now.values() if p.kind <= p.POSITIONAL_OR_KEYWORD]
    for place, old in enumerate(released.values()):
        if old.kind in (old.VAR_POSITIONAL, old.VAR_KEYWORD):
            assert old.kind in [p.kind for p in now.values()]
            continue
        new = now.pop(old.name)
        assert new.kind in (old.kind, old.POSITIONAL_OR_KEYWORD), old
        assert old.kind == old.KEYWORD_ONLY or places.index(old.name) == place, old
        assert old.default is old.empty or new.default == old.default, old
    for new in now.values():
        assert new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
