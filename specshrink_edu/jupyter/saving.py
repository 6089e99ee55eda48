"""Keep a saved lesson readable once its kernel has gone."""

from typing import Any

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def keep_pictures(model: dict[str, Any], **_: Any) -> None:
    """Pre-save hook: store each of the course's explorers as its still picture.

    A widget view is only a reference to an object in a running kernel. Left in the file, it
    outranks the picture beside it and shows as "model not found" the next day. Outputs that
    lack the course's mark in their metadata are never touched.
    """
    notebook = model.get("content")
    if model.get("type") != "notebook" or not isinstance(notebook, dict):
        return
    views = [
        output
        for cell in notebook.get("cells", [])
        for output in cell.get("outputs", [])
        if _WIDGET_VIEW in output.get("data", {})
    ]
    ours = [output for output in views if "specshrink_edu" in output.get("metadata", {})]
    for output in ours:
        del output["data"][_WIDGET_VIEW]
    if ours and len(ours) == len(views):
        # JupyterLab can be set to store widget state, and nothing refers to it any more.
        notebook.get("metadata", {}).pop("widgets", None)
