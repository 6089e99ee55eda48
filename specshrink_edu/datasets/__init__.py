"""Real panels that ship with the course, and a reader for your own files."""

from ._reader import read_series
from ._shipped import fmri_regions, us_employment, us_macro

__all__ = ["fmri_regions", "read_series", "us_employment", "us_macro"]
