"""The workbench of lesson 10: your own data."""

from ..workbench import Workbench

__all__ = ["Workbench"]
