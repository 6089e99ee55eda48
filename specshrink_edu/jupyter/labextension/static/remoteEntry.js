// The JupyterLab plugin. This file is the source: there is no build step.
//
// JupyterLab and Notebook 7 load a prebuilt extension as a module-federation container, an object
// with two methods. `init` receives the packages that the application shares, and `get` returns
// the plugin.
(() => {
  "use strict";

  const NAME = "specshrink-edu";
  const OPEN = `${NAME}:open`;
  const FRESH_COPY = `${NAME}:fresh-copy`;
  const TITLE = "Spectral shrinkage";

  // A ragged estimate of a spectrum, and the smooth peak beneath it.
  const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 48 48" fill="none"
      stroke-linecap="round" stroke-linejoin="round">
    <rect x="2" y="2" width="44" height="44" rx="8" fill="#0072b2"/>
    <path d="M7 38l3-8 3 6 3-17 3 5 3-16 3 14 3-4 3 18 3-8 3 11 4-6"
      stroke="#f0b13c" stroke-width="1.6"/>
    <path d="M7 36c9 0 9-20 15-20s7 20 19 21" stroke="#fff" stroke-width="3.2"/>
  </svg>`;

  let sharedPackages = {};

  /** The application's own instance of a package, or {} if it has none (Notebook's launcher). */
  async function shared(name) {
    const offers = Object.values(sharedPackages[name] ?? {});
    const offer = offers.find((candidate) => candidate.loaded) ?? offers[0];
    return offer ? (await offer.get())() : {};
  }

  /**
   * A notebook takes the arrow keys and Enter to move among its cells, even from a slider, menu or
   * button that has the focus. Leave those keys to an explorer's controls, and no others:
   * Shift+Enter must still run the cell.
   */
  function leaveKeysToControls({ target, key, altKey, ctrlKey, metaKey, shiftKey }) {
    const plain = !(altKey || ctrlKey || metaKey || shiftKey);
    const needed = plain && /^(Arrow\w+|Home|End|PageUp|PageDown|Enter| )$/.test(key);
    if (target.closest?.(".ss-control")) {
      target.toggleAttribute("data-lm-suppress-shortcuts", needed);
    }
  }

  async function createPlugin() {
    const [apputils, { ServerConnection }, { ILauncher }] = await Promise.all(
      ["apputils", "services", "launcher"].map((name) => shared(`@jupyterlab/${name}`)),
    );

    function activate(app, palette, launcher) {
      async function request(method, route = "") {
        const settings = app.serviceManager.serverSettings;
        const url = `${settings.baseUrl}${NAME}/lessons${route}`;
        const response = await ServerConnection.makeRequest(url, { method }, settings);
        if (response.ok) return response.json();
        const { message } = await response.json().catch(() => ({}));
        throw new Error(
          message ??
            `The server answered ${response.status}. If the package was installed while ` +
              "Jupyter was running, restart Jupyter.",
        );
      }

      async function copyAndOpen(route) {
        const { path } = await request("POST", route);
        if (app.commands.hasCommand("filebrowser:go-to-path")) {
          await app.commands.execute("filebrowser:go-to-path", { path, dontShowBrowser: true });
        }
        return app.commands.execute("docmanager:open", { path, factory: "Notebook" });
      }

      async function chooseAndCopy() {
        const { lessons } = await request("GET");
        const shown = app.shell.currentWidget?.context?.path.split("/").pop() ?? "";
        const { button, value } = await apputils.InputDialog.getItem({
          title: "Fresh copy of a lesson",
          label: "The copy gets a new name, and your own work stays as it is.",
          items: lessons,
          current: Math.max(0, lessons.findIndex((name) => name.startsWith(shown.slice(0, 3)))),
          okLabel: "Copy",
        });
        if (button.accept) return copyAndOpen(`/${encodeURIComponent(value)}`);
      }

      const report = (error) => apputils.showErrorMessage("The lesson could not be opened", error);

      app.commands.addCommand(OPEN, {
        label: ({ isLauncher }) => (isLauncher ? TITLE : `${TITLE}: Open the Lessons`),
        caption: "Put the lessons in your folder and open the first. Your work is kept.",
        execute: () => copyAndOpen().catch(report),
      });
      app.commands.addCommand(FRESH_COPY, {
        label: `${TITLE}: Fresh Copy of a Lesson…`,
        caption: "Copy one lesson, as it was shipped, under a new name.",
        execute: () => chooseAndCopy().catch(report),
      });
      window.addEventListener("keydown", leaveKeysToControls, { capture: true });
      for (const command of [OPEN, FRESH_COPY]) palette?.addItem({ command, category: TITLE });
      launcher?.add({
        command: OPEN,
        args: { isLauncher: true },
        category: "Notebook",
        rank: 100,
        // In this category the Launcher ignores a command's own icon.
        kernelIconUrl: `data:image/svg+xml,${encodeURIComponent(ICON)}`,
      });
    }

    return {
      id: `${NAME}:plugin`,
      description: "Opens the lessons of the course on spectral shrinkage.",
      autoStart: true,
      optional: [apputils.ICommandPalette, ILauncher].filter(Boolean),
      activate,
    };
  }

  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB[NAME] = {
    init(scope) {
      sharedPackages = scope;
    },
    async get() {
      const plugin = await createPlugin();
      return () => ({ __esModule: true, default: plugin });
    },
  };
})();
