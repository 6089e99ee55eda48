"""Every lesson as a learner meets it, and proof that the checks can fail."""

import nbformat
import pytest
from explorer_checks import drag_fast, run_again, state, work_controls
from toy_lesson import EXPLORER, write_notebook

from specshrink_edu.jupyter.lessons import lesson_paths

pytestmark = pytest.mark.slow

FIRST_SENTENCE_HAS = {"Employment": ["singular", "invertible"]}


def outputs(path):
    cells = nbformat.read(path, as_version=4).cells
    return [output for cell in cells for output in cell.get("outputs", [])]


def explorer_names(path):
    marks = [output.get("metadata", {}).get("specshrink_edu", {}) for output in outputs(path)]
    return [mark["explorer"] for mark in marks if "explorer" in mark]


def count_pictures(path):
    return sum("image/png" in output.get("data", {}) for output in outputs(path))


def explorer_faults(lab):
    for name, explorer in zip(lab.explorer_names(), lab.explorers(), strict=True):
        sentence = state(explorer)["caption"]
        for word in FIRST_SENTENCE_HAS.get(name, []):
            if word not in sentence:
                yield f"{name}: {word!r} is not in {sentence!r}"
        for check in (work_controls, drag_fast):
            yield from (f"{name}: {fault}" for fault in check(lab, explorer))
    yield from run_again(lab)


def is_trusted(lab):
    return lab.page.evaluate(
        "[...probe.panel().model.cells].every(cell => cell.type !== 'code' || cell.trusted)"
    )


def study(lab, name):
    """Read a notebook, run it, play with it, save it and come back; return the stages' faults."""
    faults = {}
    lab.open_here(name, kernel=False)
    assert not is_trusted(lab)
    faults["untrusted"] = lab.faults()
    lab.close_notebook()

    lab.trust(name)
    lab.open_here(name)
    assert is_trusted(lab)
    faults["trusted"] = lab.faults()
    lab.run()
    faults["run"] = lab.faults()
    faults["explored"] = list(explorer_faults(lab))
    lab.save()
    lab.close_notebook()

    lab.open_here(name, kernel=False)
    faults["reopened"] = lab.faults()
    return {stage: found for stage, found in faults.items() if found}


def over(paths):
    return pytest.mark.parametrize("lesson", paths, ids=lambda path: f"lesson{path.name[:2]}")


# Between them these two have every kind of widget. tools/screenshot.py works any other's controls.
IN_FULL = [path for path in lesson_paths() if path.name[:2] in ("05", "10")]


@over([path for path in lesson_paths() if path not in IN_FULL])
def test_a_lesson_runs_and_shows_all_that_it_should(shared_lab, lesson):
    shared_lab.open_here(lesson.name)
    shared_lab.run()
    assert shared_lab.faults() == []
    assert shared_lab.explorer_names() == explorer_names(lesson) != []
    shared_lab.save()
    shared_lab.close_notebook()


@over(IN_FULL)
def test_a_lesson_is_sound_from_first_sight_to_reopening(shared_lab, lesson):
    assert study(shared_lab, lesson.name) == {}
    saved = shared_lab.server.root / lesson.name
    assert saved.read_bytes() != lesson.read_bytes()
    assert explorer_names(saved) == explorer_names(lesson) != []
    assert count_pictures(saved) == count_pictures(lesson)


def test_the_sentences_that_are_checked_belong_to_explorers():
    names = {name for lesson in lesson_paths() for name in explorer_names(lesson)}
    assert set(FIRST_SENTENCE_HAS) <= names


def test_the_checks_find_every_planted_fault(shared_lab):
    write_notebook(
        shared_lab.server.root / "faulty.ipynb",
        r"Raw \alpha, unknown $\nosuchcommand$ and broken $\frac{1}$.",
        EXPLORER,
        "show(faulty=True)",
        "w.IntSlider()",
        "display({'image/png': png(0), 'text/html': 'outranks the picture'}, raw=True)",
        "import warnings; warnings.warn('planted')",
        "1 / 0",
    )
    faults = study(shared_lab, "faulty.ipynb")
    planted = {
        "untrusted": ["raw TeX: Raw", r"bad TeX: \nosuchcommand", "bad TeX: Missing argument"],
        "trusted": ["raw TeX: Raw"],
        "run": [
            "cell 5: a picture is missing",
            "UserWarning: planted",
            "traceback: ZeroDivisionError",
        ],
        "explored": [
            "'darker' changes nothing",
            "the height moved",
            "the picture does not match the last value",
            "more figures in the kernel",
        ],
        "reopened": ["cell 4: widget error"],
    }
    for stage, phrases in planted.items():
        for phrase in phrases:
            assert phrase in "\n".join(faults[stage]), faults
