"""Helpers for the tests of read_series."""

import io
import re

import pytest

from specshrink_edu.datasets import read_series


def read(content, **options):
    """Read text or bytes as the workbench reads an upload."""
    upload = io.BytesIO(content.encode() if isinstance(content, str) else content)
    upload.name = "upload"
    frame = read_series(upload, **options)
    assert frame.attrs.pop("notes") == []
    return frame


def refused(content, *phrases, **options):
    """Assert that reading fails with a message that has these phrases, in this order."""
    with pytest.raises(ValueError, match=".*".join(map(re.escape, phrases))):
        read(content, **options)
