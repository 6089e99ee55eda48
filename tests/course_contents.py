"""Finds every explorer and exercise, so that a new lesson is tested without being listed."""

import importlib
import inspect
import pkgutil
from pathlib import Path

from specshrink_edu import exercises, explorers
from specshrink_edu.exercises.checker import Exercise
from specshrink_edu.explorers.base import Explorer

ROOT = Path(__file__).resolve().parents[1]
SOURCES = sorted(ROOT.glob("notebooks/source/*.md"))


def _members(package):
    for module in pkgutil.iter_modules(package.__path__):
        if module.name.startswith("lesson"):
            loaded = importlib.import_module(f"{package.__name__}.{module.name}")
            yield from ((f"{module.name}.{name}", getattr(loaded, name)) for name in loaded.__all__)


EXPLORERS = {
    name: member
    for name, member in _members(explorers)
    if inspect.isclass(member) and issubclass(member, Explorer)
}
EXERCISES = {name: member for name, member in _members(exercises) if isinstance(member, Exercise)}


def assert_diagnoses(exercise, correct, wrong):
    """Another correct answer passes, and each wrong one gets a message with its phrase in it."""
    assert exercise.grade(correct).status == "correct", exercise.grade(correct)
    messages = set()
    for phrase, function in wrong.items():
        feedback = exercise.grade(function)
        assert feedback.status == "wrong", phrase
        assert phrase in feedback.message, feedback
        assert feedback.message in exercise.mistakes
        messages.add(feedback.message)
    assert len(messages) == len(wrong) >= 2
