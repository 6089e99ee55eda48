"""Helpers for the tests of read_series."""

import ast
import io
import re

import pytest

from specshrink_edu.reading import Question, read_series


def read(content, **options):
    """Read text or bytes as the workbench reads an upload."""
    upload = io.BytesIO(content.encode() if isinstance(content, str) else content)
    upload.name = "upload"
    return read_series(upload, **options)


def rate(frame):
    """A table's attrs, less its notes."""
    return {name: value for name, value in frame.attrs.items() if name != "notes"}


def noted(frame, *phrases):
    """Assert that one note has these phrases, in this order."""
    pattern = ".*".join(map(re.escape, phrases))
    assert any(re.search(pattern, note) for note in frame.attrs["notes"]), frame.attrs["notes"]


def refused(content, *phrases, **options):
    """Assert that reading fails with a message that has these phrases, in this order."""
    with pytest.raises(ValueError, match=".*".join(map(re.escape, phrases))):
        read(content, **options)


def answers(content, **options):
    """The answers to the question that a file raises. Each must stand in its message, to paste."""
    with pytest.raises(Question) as caught:
        read(content, **options)
    offered = list(caught.value.answers.values())
    message = str(caught.value).replace('"', "'")
    for keywords in offered:
        assert ast.literal_eval(repr(keywords)) == keywords
        written = ", ".join(f"{name}={value!r}" for name, value in keywords.items())
        assert written.replace('"', "'") in message
    return offered
