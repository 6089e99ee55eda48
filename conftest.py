"""Settings for every test, the lessons and the docstrings included."""

import os

# The tests already run in two processes. Kernels and servers inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
