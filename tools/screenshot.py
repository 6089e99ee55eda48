"""Run a lesson in JupyterLab at 1366 × 768, photograph it, and report what looks wrong.

Writes page_NN.png for the whole lesson with its folds open, and for each explorer one picture
as it first appears and one at each end of each control. The notebook itself is not changed.
"""

import argparse
import re
import shutil
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "browser"))

from explorer_checks import drag_fast, run_again, work_controls
from jupyter_process import chromium, find_chromium, jupyter_server
from lab_page import PANEL, Lab, lab_tab

SCROLLER = f"{PANEL} .jp-WindowedPanel-outer"


def photograph_pages(lab: Lab, out: Path) -> None:
    scroller = lab.page.locator(SCROLLER)
    scroller.evaluate("node => node.querySelectorAll('details').forEach(fold => fold.open = true)")
    step = scroller.evaluate("node => node.clientHeight") - 40
    length = scroller.locator(".jp-Cell").last.evaluate("n => n.offsetTop + n.offsetHeight")
    for number, top in enumerate(range(0, length, step), start=1):
        scroller.evaluate("(node, top) => node.scrollTo({top, behavior: 'instant'})", top)
        lab.page.screenshot(path=out / f"page_{number:02}.png")


def photograph_explorer(lab: Lab, index: int, name: str, out: Path) -> list[str]:
    explorer, problems = lab.explorers()[index], []
    room = lab.page.locator(SCROLLER).evaluate("node => node.clientHeight")
    if (height := explorer.evaluate("node => node.offsetHeight")) > room:
        problems.append(f"it is {height} px tall, and the screen has room for {room}")

    def photograph(*words: str) -> None:
        stem = re.sub(r"\W+", "_", " ".join([f"explorer {index + 1}", name, *words]), flags=re.A)
        explorer.evaluate("node => node.scrollIntoView({block: 'center', behavior: 'instant'})")
        explorer.screenshot(path=out / f"{stem}.png")

    photograph()
    problems += [*work_controls(lab, explorer, photograph), *drag_fast(lab, explorer)]
    return [f"{name}: {problem}" for problem in problems]


def review(lab: Lab, out: Path, run: bool) -> list[str]:
    if run:
        lab.run()
    problems = lab.faults()
    photograph_pages(lab, out)
    if run:
        for index, name in enumerate(lab.explorer_names()):
            problems += photograph_explorer(lab, index, name, out)
        problems += run_again(lab)
    return problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebook", type=Path)
    parser.add_argument("out", metavar="OUT_DIR", type=Path)
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--no-run", action="store_true", help="show the stored outputs only")
    arguments = parser.parse_args()
    if not arguments.notebook.is_file():
        parser.error(f"there is no notebook at {arguments.notebook}")
    if find_chromium() is None:
        parser.error("there is no Chromium on PATH")
    arguments.out.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory(prefix="specshrink-screenshot-") as folder:
        shutil.copy(arguments.notebook, folder)
        with (
            jupyter_server(folder, dark=arguments.dark) as server,
            chromium() as browser,
            lab_tab(browser, server) as lab,
        ):
            lab.open(arguments.notebook.name)
            problems = review(lab, arguments.out, run=not arguments.no_run)
    print(*problems, f"{len(problems)} problems. The pictures are in {arguments.out}.", sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
