"""Read people's own files. ``reader`` takes a file through these stages, in this order:

``source``             bytes, then text
``cells``, ``sheets``  rows of cells
``place``              the table among titles, footnotes and other tables; ``names`` heads it
``shape``              a row for each time and a column for each series
``clock``              the column that tells the time; ``sampling`` checks its steps
``gaps``               missing values, and numbers that stand for them

``numbers`` and ``dates`` read single cells, and ``parts`` holds what the stages pass on.
"""

from .parts import Question
from .reader import read_series

__all__ = ["Question", "read_series"]
