"""The ``specshrink-edu`` command and the extension for Jupyter Server and JupyterLab."""
