"""Read people's own files."""

from ._reader import read_series
from ._table import Question

__all__ = ["Question", "read_series"]
