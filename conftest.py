"""Settings for every test, the lessons and the docstrings included."""

import os
import tempfile

import pytest

# The tests already run in two processes. Kernels and servers inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_configure(config: pytest.Config) -> None:
    """Give nbval's kernels Unix sockets: a TCP port picked for one can be taken by another test."""
    if os.name == "posix":
        from nbval import kernel

        folder, manager = tempfile.TemporaryDirectory(), kernel.KernelManager
        config.add_cleanup(folder.cleanup)
        kernel.KernelManager = lambda **options: manager(
            transport="ipc", ip=os.path.join(folder.name, "kernel"), **options
        )
