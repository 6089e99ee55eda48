"""From a table to a finding, with no widgets: all that lesson 10's workbench does.

``preparation``  logarithms, differences, seasons and scales
``advice``       signs that a table needs more of those
``comparison``   the estimators, scored on held-out rows
``words``        tested links, put into words
"""

from .advice import advise
from .comparison import Comparison, compare
from .preparation import prepare
from .words import finding

__all__ = ["Comparison", "advise", "compare", "finding", "prepare"]
