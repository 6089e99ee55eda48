"""The server that the ``specshrink-edu`` command starts."""

from jupyter_server.serverapp import ServerApp


class LessonServer(ServerApp):
    """Follows the user's Jupyter configuration, except where that names a folder to serve."""

    def init_configurables(self) -> None:
        # A folder can be set under the name of any manager's class or base class, and the most
        # specific name wins, so no fixed list of command-line options could overrule them all.
        for name, section in self.config.items():
            if name.endswith(("ServerApp", "Manager")):
                for setting in ("root_dir", "notebook_dir", "preferred_dir"):
                    section.pop(setting, None)
        self.root_dir = self.preferred_dir = self.cli_config.ServerApp.root_dir
        self.update_config(self.cli_config)
        super().init_configurables()
