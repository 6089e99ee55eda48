"""The stored notebooks agree with their source, and each lesson has all its parts."""

import inspect
import re
import runpy

import nbformat
import pytest
from course_contents import EXERCISES, EXPLORERS, ROOT, SOURCES

read_source = runpy.run_path(str(ROOT / "tools/build_notebooks.py"))["read_source"]


def over(sources):
    return pytest.mark.parametrize("source", sources, ids=lambda s: f"lesson{s.name[:2]}")


every_lesson = over(SOURCES)
teaching_lessons = over([source for source in SOURCES if not source.name.startswith("10")])


def stored(source):
    return nbformat.read(ROOT / "notebooks" / f"{source.stem}.ipynb", as_version=4)


def of_lesson(members, source):
    return [each for name, each in members.items() if name.startswith(f"lesson{source.name[:2]}")]


def test_every_notebook_has_a_source():
    assert sorted(p.stem for p in ROOT.glob("notebooks/*.ipynb")) == [s.stem for s in SOURCES]


@every_lesson
def test_the_notebook_was_built_from_its_source(source):
    def cells(notebook):
        return [(c.id, c.cell_type, c.source, c.metadata) for c in notebook.cells]

    assert cells(stored(source)) == cells(read_source(source)), "Run tools/build_notebooks.py"


@every_lesson
def test_outputs_are_readable_without_a_kernel(source):
    notebook = stored(source)
    assert "widgets" not in notebook.metadata
    for cell in (c for c in notebook.cells if c.cell_type == "code"):
        assert cell.execution_count is not None
        for output in cell.outputs:
            assert output.output_type != "error"
            assert output.get("name") != "stderr", output.text
            assert not any("widget" in kind for kind in output.get("data", {}))
            if "image/png" in output.get("data", {}):
                assert len(output.metadata["image/png"]["alt"]) > 20


@every_lesson
def test_folds_render_everywhere(source):
    text = source.read_text(encoding="utf-8")
    assert text.count("<details>") == text.count("</details>") == text.count("</summary>\n\n")
    # Sphinx reads neither maths nor Markdown inside a summary.
    assert not [s for s in re.findall("<summary>(.*?)</summary>", text) if set(s) & set("$`")]


@every_lesson
def test_links_lead_to_lessons(source):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", source.read_text(encoding="utf-8"))
    assert links
    assert set(links) <= {f"{each.stem}.ipynb" for each in SOURCES}


@teaching_lessons
def test_every_explorer_is_shown(source):
    explorers = of_lesson(EXPLORERS, source)
    assert len(explorers) >= (2 if source.name[:2] in ("01", "02", "03", "04", "05", "07") else 1)
    outputs = [o for cell in stored(source).cells for o in cell.get("outputs", [])]
    shown = {o.get("metadata", {}).get("specshrink_edu", {}).get("explorer") for o in outputs}
    assert {explorer.__name__ for explorer in explorers} <= shown


@teaching_lessons
def test_each_exercise_has_a_stub_that_does_not_pass_and_a_check(source):
    exercises, cells = of_lesson(EXERCISES, source), read_source(source).cells
    derivations = sum(exercise.derivation for exercise in exercises)
    first = source.name.startswith("00")
    assert len(exercises) - derivations >= (1 if first else 2)
    assert derivations >= (0 if first else 1)
    tags = [cell.metadata.get("tags", []) for cell in cells]
    assert tags.count(["stub"]) == tags.count(["check"]) == len(exercises)
    assert tags.count(["answer"]) == derivations
    for exercise in exercises:
        name = exercise.answer.__name__
        call = f"exercises.{exercise.name}.check({name})"
        (at,) = [i for i, cell in enumerate(cells) if cell.source.startswith(call)]
        assert tags[at - 1 : at + 1] == [["stub"], ["check"]]
        namespace = {}
        exec(cells[at - 1].source, namespace)
        assert exercise.grade(namespace[name]).status == "unattempted"
        parameters = [inspect.signature(f).parameters for f in (namespace[name], exercise.answer)]
        assert list(parameters[0]) == list(parameters[1])


@teaching_lessons
def test_the_quiz_has_one_right_option_and_a_reason_for_each(source):
    quiz = source.read_text(encoding="utf-8").split("\n## Quiz\n")[1].split("\n## ")[0]
    questions = re.split(r"\n\*\*\d\. ", quiz)[1:]
    assert 3 <= len(questions) <= 5
    for question in questions:
        reasons = re.findall(r"</summary>\s+(Right|No)\. (.+?)</details>", question, re.S)
        assert len(reasons) == question.count("<details>") >= 3
        assert [verdict for verdict, _ in reasons].count("Right") == 1
