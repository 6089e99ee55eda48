"""The Jupyter Server extension: two routes that hand out lessons, and the pre-save hook.

``GET  specshrink-edu/lessons``       the lessons' file names
``POST specshrink-edu/lessons``       copy those that are missing; answer with the first's path
``POST specshrink-edu/lessons/NAME``  copy one lesson under a new name; answer with its path
"""

import asyncio
import os
from pathlib import Path

import nbformat
from jupyter_core.utils import ensure_async
from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import APIHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import url_path_join
from tornado import web

from specshrink_edu.jupyter.lessons import DEFAULT_FOLDER, lesson_paths
from specshrink_edu.jupyter.saving import keep_pictures


class _CopyingHandler(APIHandler):
    """Writes through the contents manager, so it works wherever the server keeps its files."""

    auth_resource = "contents"

    def initialize(self, lock: asyncio.Lock) -> None:
        # Held from "is this name free?" to the write, so that two tabs cannot both take it.
        self.lock = lock

    async def exists(self, path: str) -> bool:
        return bool(await ensure_async(self.contents_manager.exists(path)))

    async def lesson_folder(self) -> str:
        """Return the learner's folder if most lessons live there, or else one made inside it.

        That is the server's preferred folder: on a hub, its root may be everyone's.
        """
        home = f"{self.contents_manager.preferred_dir}/".lstrip("/")
        at_home = [await self.exists(home + lesson.name) for lesson in lesson_paths()]
        if 2 * sum(at_home) > len(at_home):
            return home
        folder = home + DEFAULT_FOLDER
        if not await self.exists(folder):
            await ensure_async(self.contents_manager.save({"type": "directory"}, folder))
        elif not await ensure_async(self.contents_manager.dir_exists(folder)):
            raise web.HTTPError(
                409,
                f"The lessons go in a folder named {DEFAULT_FOLDER}, but a file has that name. "
                "Rename the file and try again.",
            )
        return f"{folder}/"

    async def write_lesson(self, lesson: Path, path: str) -> None:
        model = {"type": "notebook", "content": nbformat.read(lesson, as_version=4)}
        await ensure_async(self.contents_manager.save(model, path))


class _LessonsHandler(_CopyingHandler):
    @web.authenticated
    @authorized
    async def get(self) -> None:
        await self.finish({"lessons": [lesson.name for lesson in lesson_paths()]})

    @web.authenticated
    @authorized
    async def post(self) -> None:
        lessons = lesson_paths()
        async with self.lock:
            folder = await self.lesson_folder()
            for lesson in lessons:
                if not await self.exists(folder + lesson.name):
                    await self.write_lesson(lesson, folder + lesson.name)
        await self.finish({"path": folder + lessons[0].name})


class _FreshCopyHandler(_CopyingHandler):
    @web.authenticated
    @authorized
    async def post(self, name: str) -> None:
        lesson = next((path for path in lesson_paths() if path.name == name), None)
        if lesson is None:
            raise web.HTTPError(404, "The course has no lesson of that name.")
        async with self.lock:
            folder = await self.lesson_folder()
            path = folder + await ensure_async(
                self.contents_manager.increment_filename(f"{lesson.stem}_fresh.ipynb", folder)
            )
            await self.write_lesson(lesson, path)
        await self.finish({"path": path})


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    route = url_path_join(server.base_url, "specshrink-edu", "lessons")
    shared = {"lock": asyncio.Lock()}
    server.web_app.add_handlers(
        ".*$", [(route, _LessonsHandler, shared), (f"{route}/([^/]+)", _FreshCopyHandler, shared)]
    )
    # BinderHub sets these. The plugin then warns that the visitor's files will be wiped.
    on_binder = any(os.environ.get(name) for name in ("BINDER_LAUNCH_HOST", "BINDER_REPO_URL"))
    server.web_app.settings.setdefault("page_config_data", {})["specshrinkOnBinder"] = on_binder
    # Wait until every extension has loaded: some, like Jupytext, replace the contents manager.
    server.io_loop.add_callback(
        lambda: server.contents_manager.register_pre_save_hook(keep_pictures)
    )
