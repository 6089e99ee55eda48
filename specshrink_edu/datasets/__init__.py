"""Real panels that ship with the course, and a reader for your own files."""

from ._shipped import fmri_regions, us_employment, us_macro

__all__ = ["fmri_regions", "us_employment", "us_macro"]
