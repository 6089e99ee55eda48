"""The pre-save hook changes the course's explorers, and nothing else."""

import copy

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from specshrink_edu.jupyter.saving import keep_pictures

PICTURE = {"image/png": "AAAA", "text/plain": "a sentence"}
LIVE = {"application/vnd.jupyter.widget-view+json": {"model_id": "a"}, **PICTURE}
MARK = {"specshrink_edu": {"explorer": "Toy"}}
STATE = {"widgets": {"application/vnd.jupyter.widget-state+json": {"state": {"a": {}}}}}


def notebook(*outputs):
    shown = [new_output("display_data", data, metadata=mark) for data, mark in outputs]
    code = new_code_cell("mine", outputs=[new_output("stream", text="1"), *shown], id="code")
    cells = [new_markdown_cell("notes", id="text"), code]
    return {"type": "notebook", "content": new_notebook(cells=cells, metadata=STATE)}


def saved(model):
    model = copy.deepcopy(model)
    keep_pictures(model=model, path="any.ipynb", contents_manager=None)
    return model


def test_an_explorer_becomes_its_picture_and_its_state_goes():
    expected = notebook((PICTURE, MARK))
    del expected["content"].metadata["widgets"]
    assert saved(notebook((LIVE, MARK))) == expected


def test_a_learners_own_widget_keeps_its_view_and_its_state():
    assert saved(notebook((LIVE, MARK), (LIVE, {}))) == notebook((PICTURE, MARK), (LIVE, {}))


@pytest.mark.parametrize(
    "model",
    [
        notebook((LIVE, {})),
        notebook(),
        {**notebook((LIVE, MARK)), "type": "file"},
        {"type": "file", "format": "text", "content": "specshrink_edu"},
        {"type": "directory"},
        {"type": "notebook", "content": None},
        {"type": "notebook", "content": {}},
    ],
)
def test_everything_else_is_untouched(model):
    assert saved(model) == model
