"""Cells for tiny notebooks: the course's widgets, and a toy explorer with faults to order."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

EXPLORER = """
import io, time
import ipywidgets as w
from IPython.display import display
from matplotlib.figure import Figure

def png(value):
    figure, buffer = Figure(figsize=(2, 1), facecolor=str(value / 20)), io.BytesIO()
    figure.savefig(buffer)
    return buffer.getvalue()

def show(faulty=False):
    slider = w.SelectionSlider(options=range(21), value=4, description="shade")
    box = w.Checkbox(description="darker")
    picture, caption = w.Image(value=png(4)), w.HTML("shade 4")
    root = w.VBox([slider, box, picture, caption])
    for widget, name in zip((root, *root.children),
                            ("explorer", "control", "control", "picture", "caption")):
        widget.add_class("ss-" + name)

    def redraw(change):
        time.sleep(0.05)
        value = slider.value // (1 + box.value)
        if faulty:  # The picture rises by one shade at a time, however far the slider went.
            value = min(value, int(caption.value.split()[1]) + 1)
        picture.value, caption.value = png(value), f"shade {value}"
        if faulty:
            caption.layout.height = f"{30 + value}px"

    slider.observe(redraw, "value")
    if faulty:
        root.figure = Figure()
    else:
        box.observe(redraw, "value")
    bundle = {**root._repr_mimebundle_(), "image/png": png(4)}
    display(bundle, raw=True, metadata={"specshrink_edu": {"explorer": "Toy"}})
"""
ONE_OF_EACH = """
from specshrink_edu.exercises import Lesson, lesson01
from specshrink_edu.explorers.lesson01 import RankOne

lesson = Lesson(1)
next(iter(lesson.questions.values())).show()
RankOne(n_times=64).show()
lesson01.periodogram.check(lambda *arguments: 0)
lesson.progress()
"""
WORKBENCH = "from specshrink_edu.explorers.lesson10 import Workbench; Workbench().show()"


def every_explorer():
    """Return a cell for each of the course's explorers."""
    from course_contents import EXPLORERS

    return [f"import {k.__module__} as m; m.{k.__name__}()" for k in EXPLORERS.values()]


def write_notebook(path, markdown, *code):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_markdown_cell(markdown), *map(new_code_cell, code)]
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
