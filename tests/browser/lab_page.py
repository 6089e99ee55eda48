"""Drive one tab of JupyterLab or Notebook 7, as a learner at a small laptop would."""

import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from jupyter_process import PATIENCE

PANEL = ".jp-NotebookPanel:not(.lm-mod-hidden)"
LASTING = 30


class Lab:
    """A tab. `page` is Playwright's page, and `server` the server that it shows."""

    def __init__(self, page, server):
        self.page, self.server = page, server
        self._downloads = set()
        page.on("request", lambda request: self._downloads.add(request))
        for event in ("requestfinished", "requestfailed"):
            page.on(event, lambda request: self._downloads.discard(request))

    def visit(self, route="lab?reset"):
        self.page.goto(self.server.url + route)
        self._downloads.clear()  # The previous page's requests may never be reported as ended.
        self.wait("window.jupyterapp")
        self.page.evaluate("jupyterapp.restored.then(() => {})")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def open(self, path, route="lab/tree/{}?reset"):
        """Load the application afresh on the notebook at `path`, relative to the server's root."""
        self.visit(route.format(quote(path)))
        self.wait_for_notebook(path)

    def open_here(self, path, kernel=True):
        """Open a notebook in the application that is already loaded, which is far quicker."""
        preference = {"shouldStart": kernel, "canStart": kernel}
        self.command("docmanager:open", path=path, factory="Notebook", kernelPreference=preference)
        self.wait_for_notebook(path, kernel)

    def wait(self, condition, arg=None, seconds=PATIENCE):
        self.page.wait_for_function(condition, arg=arg, polling=100, timeout=seconds * 1000)

    def wait_for_notebook(self, path, kernel=True):
        self.wait(
            """path => {
                const panel = window.jupyterapp && probe.panel();
                return panel?.context?.path === path && panel.context.isReady && panel.isRevealed
                    && panel.content.widgets.length === panel.context.model.cells.length;
            }""",
            path,
        )
        if kernel:
            self.wait("probe.kernel()?.connectionStatus === 'connected'")
            self.page.evaluate("probe.kernel().info.then(probe.watchKernel)")

    def command(self, name, **args):
        self.page.evaluate(
            "([name, args]) => jupyterapp.commands.execute(name, args).then(() => {})", [name, args]
        )

    def settle(self):
        """Wait until the kernel has answered everything and the page shows its answers."""
        self.page.evaluate("seconds => probe.settle(seconds)", PATIENCE)

    def run(self, command="notebook:run-all-cells"):
        """Run cells, all of them by default, and wait until their explorers are live."""
        self.command(command)
        self.settle()
        self.wait(
            "probe.panel().node.querySelectorAll('.ss-explorer').length"
            " >= probe.explorerOutputs().length"
        )
        self.settle()

    def evaluate(self, expression):
        """Return the repr of a Python expression, evaluated in the notebook's kernel."""
        return self.page.evaluate("expression => probe.evaluate(expression)", expression)

    def save(self):
        self.page.evaluate("probe.panel().context.save()")

    def trust(self, path):
        """Sign a notebook that is not open, as the Trust button does."""
        url = f"{self.server.url}api/contents/{quote(path)}/trust"
        assert self.page.request.post(url, params={"token": self.server.token}).ok

    def close_notebook(self):
        """Stop the kernel and close the notebook, without saving."""
        self.page.evaluate(
            """async () => {
                const panel = probe.panel();
                await panel.sessionContext.shutdown();
                panel.dispose();
            }"""
        )

    def explorers(self):
        return self.page.locator(f"{PANEL} .ss-explorer").all()

    def explorer_names(self):
        return self.page.evaluate(
            "probe.explorerOutputs().map(output => output.metadata.specshrink_edu.explorer)"
        )

    def faults(self):
        """List the tracebacks, warnings, raw TeX and widget errors in the notebook.

        Maths and widgets are rendered in the background, so a fault counts only once it has
        outlasted `LASTING` looks with nothing left to download. A busy machine slows the looks too.
        """
        previous, looks, deadline = None, 0, time.monotonic() + PATIENCE
        while (faults := self.page.evaluate("probe.faults()")) and time.monotonic() < deadline:
            looks = looks + 1 if faults == previous and not self._downloads else 0
            if looks == LASTING:
                break
            previous = faults
            self.page.evaluate("probe.pause()")
        return faults


@contextmanager
def lab_tab(browser, server):
    """Yield a `Lab` that is logged in to `server`, in a browser profile of its own."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    try:
        context.set_default_timeout(PATIENCE * 1000)
        context.add_init_script(path=Path(__file__).with_name("probe.js"))
        context.request.get(f"{server.url}login?token={server.token}", max_redirects=0)
        yield Lab(context.new_page(), server)
    finally:
        context.close()
