"""Real panels that ship with the course."""

from ..reading import read_series
from ._shipped import fmri_regions, us_employment, us_macro

__all__ = ["fmri_regions", "read_series", "us_employment", "us_macro"]
