"""The ``specshrink-edu`` command."""

import argparse
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from specshrink_edu import __version__
from specshrink_edu.jupyter.lessons import DEFAULT_FOLDER, copy_lessons, lesson_paths

_HELP = f"""\
usage: specshrink-edu [DIR] [JUPYTER OPTIONS]
       specshrink-edu copy DIR
       specshrink-edu export DIR --edition solutions|nbgrader
       specshrink-edu make-assignment DIR CLASS_LIST [--id-column HEADING]

Copy the lessons to DIR (default: ./{DEFAULT_FOLDER}) and open JupyterLab on the first.
Files that are already there are never changed, so the same command resumes your work.
Options such as --port=8890 and --no-browser go to JupyterLab: see jupyter lab --help.

  copy              only copy the lessons
  export            write an edition for instructors: solved, or marked as practice by nbgrader
  make-assignment   write an nbgrader course in which each student has data of their own
"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        if arguments and arguments[0] in ("copy", "export", "make-assignment"):
            _run_subcommand(arguments)
        elif {"-h", "--help"} & set(arguments) or arguments == ["help"]:
            print(_HELP, end="")
        elif "--version" in arguments:
            print(f"specshrink-edu {__version__}")
        else:
            _open_lessons(*_split_arguments(arguments))
    except (OSError, ValueError) as error:
        print(f"specshrink-edu: {error}", file=sys.stderr)
        return 1
    return 0


def _run_subcommand(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="specshrink-edu")
    commands = parser.add_subparsers(dest="command")
    copier = commands.add_parser("copy", description="Copy the lessons that DIR lacks into it.")
    exporter = commands.add_parser("export", description="Write an edition for instructors.")
    setter = commands.add_parser(
        "make-assignment", description="Write an nbgrader course, or add late students to it."
    )
    for command in (copier, exporter, setter):
        command.add_argument("directory", metavar="DIR", type=_folder)
    exporter.add_argument("--edition", required=True, choices=["solutions", "nbgrader"])
    setter.add_argument("class_list", metavar="CLASS_LIST", type=_folder, help="a CSV file")
    setter.add_argument("--id-column", metavar="HEADING", help="the column that holds the ids")
    parsed = parser.parse_args(arguments)
    if parsed.command == "copy":
        _copy(parsed.directory)
    elif parsed.command == "export":
        _export(parsed.directory, parsed.edition)
    else:
        _make_assignment(parsed.directory, parsed.class_list, parsed.id_column)


def _export(directory: Path, edition: str) -> None:
    from specshrink_edu.jupyter.export import export

    written = export(directory, edition)
    print(f"Wrote the {edition} edition to {directory} ({len(written)} files).")


def _make_assignment(course: Path, class_list: Path, id_column: str | None) -> None:
    from specshrink_edu.coursework.assignment import SETTINGS, write_course
    from specshrink_edu.coursework.class_list import read_class_list

    students, heading = read_class_list(class_list, id_column)
    _prepend("PATH", str(Path(sys.executable).parent))  # a new gradebook runs `alembic`
    added = write_course(course.resolve(), students)
    first, last = students[0]["id"], students[-1]["id"]
    print(f"Ids are from the column {heading!r}; the first is {first!r}, and the last {last!r}.")
    print(f"Panels in {course}: {added} added, {len(students) - added} already there.")
    if b"coursework.settings" not in (course / "nbgrader_config.py").read_bytes():
        print(f"Your nbgrader_config.py was left as it is. Add these lines to it:\n\n{SETTINGS}")
    again = " --force" if (course / "release" / "panel").exists() else ""
    print(f"Next, in that folder: nbgrader generate_assignment panel{again}")


def _folder(name: str) -> Path:
    return Path(name).expanduser().absolute()


def _copy(directory: Path) -> None:
    copied = len(copy_lessons(directory))
    kept = len(lesson_paths()) - copied
    print(f"Lessons in {directory}: {copied} copied, {kept} already there and left unchanged.")


def _split_arguments(arguments: list[str]) -> tuple[Path, list[str]]:
    """Tell the folder from Jupyter's options and their values, in whichever order they come."""
    from jupyter_server.serverapp import flags as server_flags
    from jupyterlab.labapp import LabApp

    switches = {*server_flags, *LabApp.flags}
    folders: list[str] = []
    options: list[str] = []
    value_due = False
    for word in arguments:
        if word.startswith("-"):
            name = word.lstrip("-").partition("=")[0]
            if name.endswith(("notebook-dir", "notebook_dir", "root_dir")):
                raise ValueError(
                    f"{word} would open Jupyter away from the lessons. "
                    "Name the folder directly: specshrink-edu DIR"
                )
            options.append(word)
            value_due = "=" not in word and name not in switches
        else:
            (options if value_due else folders).append(word)
            value_due = False
    if len(folders) > 1:
        raise ValueError(
            f"Expected one folder and received {len(folders)}: {', '.join(folders)}. "
            "Put quotes round a name with spaces; see specshrink-edu --help."
        )
    return _folder(folders[0] if folders else DEFAULT_FOLDER), options


def _open_lessons(directory: Path, options: list[str]) -> None:
    from ipykernel.kernelspec import write_kernel_spec
    from jupyterlab.labapp import LabApp

    from specshrink_edu.jupyter.launch import LessonServer

    _copy(directory)
    defaults = [f"--ServerApp.root_dir={directory}"]
    if not any("default_url" in option for option in options):
        defaults.append(f"--LabApp.default_url=/lab/tree/{lesson_paths()[0].name}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        print("Running as root, as is usual in a container: passing --allow-root to Jupyter.")
        defaults.append("--allow-root")
    sys.stdout.flush()

    # Another installation may have registered its own "python3" kernel, which would lack this
    # package. For as long as the server runs, ours comes first on Jupyter's search path.
    with tempfile.TemporaryDirectory(prefix="specshrink-edu-") as data:
        write_kernel_spec(Path(data, "kernels", "python3"))
        _prepend("JUPYTER_PATH", data)
        _prepend("PATH", str(Path(sys.executable).parent))
        LabApp.serverapp_class = LessonServer
        LabApp.launch_instance([*defaults, *options])


def _prepend(variable: str, folder: str) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [folder, os.environ.get(variable)]))
