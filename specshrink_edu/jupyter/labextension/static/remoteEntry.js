// The JupyterLab plugin. This file is the source: there is no build step.
//
// JupyterLab and Notebook 7 load a prebuilt extension as a module-federation container, an object
// with two methods. `init` receives the packages that the application shares, and `get` returns
// the plugin. Browsers keep this file for a year, so package.json asks for it by version.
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

  const BINDER_WARNING = `<b>Binder keeps nothing.</b> A short break, even with this tab open, wipes
    your files, saved ones included.
    <p><b>Before a break,</b> save. Then right-click your notebooks and
    <code>specshrink-progress.json</code> in the file browser, and choose Download.</p>
    <p><b>To resume,</b> start Binder again and close the lesson that opens. Drag your files into
    the file browser, and agree to overwrite.</p>
    <button class="jp-mod-styled">Got it</button>`;

  const STYLE = `
    .ss-announcer { position: fixed; width: 1px; height: 1px; overflow: hidden;
      clip-path: inset(50%); }
    .ss-binder { position: fixed; right: 16px; bottom: 36px; z-index: 1000; padding: 12px 16px;
      max-width: min(400px, 80vw); font: 14px/1.45 var(--jp-ui-font-family);
      color: var(--jp-ui-font-color0); background: var(--jp-layout-color1);
      border: 2px solid #d55e00; border-radius: 6px; box-shadow: var(--jp-elevation-z6); }
    .ss-binder p { margin: 8px 0; }
    .ss-binder button { color: white; background: #0072b2; cursor: pointer; }
    .ss-binder button:focus-visible { outline: 2px solid var(--jp-ui-font-color1); }`;

  const OUR_WIDGETS = ".ss-explorer, .ss-panel";

  let sharedPackages = {};

  /** The application's own instance of a package, or {} if it has none (Notebook's launcher). */
  async function shared(name) {
    const offers = Object.values(sharedPackages[name] ?? {});
    const offer = offers.find((candidate) => candidate.loaded) ?? offers[0];
    return offer ? (await offer.get())() : {};
  }

  /**
   * A notebook takes the arrow keys and Enter to move among its cells, even from a slider, menu or
   * button that has the focus. Leave those keys to our controls, and no others:
   * Shift+Enter must still run the cell.
   */
  function leaveKeysToControls({ target, key, altKey, ctrlKey, metaKey, shiftKey }) {
    const plain = !(altKey || ctrlKey || metaKey || shiftKey);
    const needed = plain && /^(Arrow\w+|Home|End|PageUp|PageDown|Enter| )$/.test(key);
    if (target.closest?.(`.ss-control, :is(${OUR_WIDGETS}) :is(button, a, pre)`)) {
      target.toggleAttribute("data-lm-suppress-shortcuts", needed);
    }
  }

  function append(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  /** Leave an attribute that is right alone: a change would be spoken, and observed, again. */
  function set(node, name, value) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }

  /** Add what a screen reader needs, and what ipywidgets gives Python no way to set. */
  function label(root) {
    const all = (selector) => root.querySelectorAll(selector);
    for (const handle of all("[role=slider]")) {
      const text = (part) => handle.closest(".widget-slider").querySelector(part).textContent;
      set(handle, "aria-label", text(".widget-label"));
      set(handle, "aria-valuetext", text(".widget-readout")); // It was the value's index.
    }
    for (const button of all(".widget-toggle-button")) {
      set(button, "aria-pressed", `${button.matches(".mod-active")}`);
    }
    for (const picture of all("img[title]")) {
      picture.alt = picture.title;
      picture.removeAttribute("title");
    }
    // A change is announced only inside an element that was there before it. ipywidgets keeps a
    // widget's own element, and replaces all that Python can put in it.
    for (const region of all(".ss-live")) set(region, "role", "status");
    for (const inner of all(":is(.ss-live, .ss-verdict) [role=status]")) {
      inner.removeAttribute("role");
    }
  }

  /** If the control that had the focus has gone, give the focus to the words that it led to. */
  function rescueFocus(root, control) {
    const usable = control.checkVisibility() && !control.disabled;
    if (usable || ![control, document.body].includes(document.activeElement)) return;
    const region = root.querySelector(".ss-live");
    if (region) set(region, "tabindex", "-1");
    region?.focus({ preventScroll: true });
  }

  /** Keep one explorer, question or check usable without sight, for as long as it is shown. */
  function tend(root, announcer) {
    let focused, announced;
    function mend() {
      label(root);
      if (focused) rescueFocus(root, focused);
      // A check's verdict arrives with its widget, and so needs a region that was there before.
      const verdict = root.querySelector(".ss-verdict .widget-html-content")?.textContent;
      if (verdict && verdict !== announced) announcer.replaceChildren((announced = verdict));
    }
    root.addEventListener("focusin", ({ target }) => (focused = target));
    root.addEventListener("focusout", ({ relatedTarget }) => relatedTarget && (focused = null));
    const attributeFilter = ["aria-valuetext", "class", "disabled", "style", "title"];
    new MutationObserver(mend).observe(root, { subtree: true, childList: true, attributeFilter });
    mend();
  }

  /** ipywidgets puts a widget in the page first, and then gives it its classes. */
  function tendOurWidgets() {
    const announcer = append(document.body, "div", { className: "ss-announcer" });
    set(announcer, "role", "status");
    const tended = new WeakSet();
    new MutationObserver((changes) => {
      for (const { target } of changes) {
        if (tended.has(target) || !target.matches(OUR_WIDGETS)) continue;
        tended.add(target);
        tend(target, announcer);
      }
    }).observe(document.body, { subtree: true, attributeFilter: ["class"] });
  }

  function warnOfBinder() {
    const card = append(document.body, "div", { className: "ss-binder" });
    set(card, "role", "alert");
    card.innerHTML = BINDER_WARNING;
    card.querySelector("button").onclick = () => card.remove();
  }

  async function createPlugin() {
    const packages = ["apputils", "coreutils", "services", "launcher"];
    const [apputils, { PageConfig }, { ServerConnection }, { ILauncher }] = await Promise.all(
      packages.map((name) => shared(`@jupyterlab/${name}`)),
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
      append(document.head, "style", { textContent: STYLE });
      tendOurWidgets();
      if (PageConfig.getOption("specshrinkOnBinder") === "true") app.restored.then(warnOfBinder);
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
