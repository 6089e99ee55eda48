"""Parts of a server that is set up as an institution might: its own storage and permissions."""

from pathlib import Path

from jupyter_server.auth import Authorizer
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager


class StoredElsewhere(AsyncLargeFileManager):
    """Keeps files where only the contents manager can find them."""

    def _get_os_path(self, path):
        return super()._get_os_path(str(Path("store", path.strip("/"))))


class GuestsOnlyRead(Authorizer):
    def is_authorized(self, handler, user, action, resource):
        return action == "read" or "X-Guest" not in handler.request.headers
