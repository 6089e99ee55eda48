// What the browser tests ask of a page. Loaded before Jupyter itself, as `window.probe`.
window.probe = (() => {
  const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";
  const frame = () => new Promise(requestAnimationFrame);
  const panel = () => window.jupyterapp.shell.currentWidget;
  const kernel = () => panel().sessionContext.session?.kernel;
  const unanswered = new Set();
  let sent = 0;

  function watchKernel() {
    unanswered.clear();
    kernel().anyMessage.connect((_, { msg, direction }) => {
      if (direction === "send" && ["comm_msg", "execute_request"].includes(msg.header.msg_type)) {
        unanswered.add(msg.header.msg_id);
        sent += 1;
      } else if (msg.content.execution_state === "idle") {
        unanswered.delete(msg.parent_header.msg_id);
      }
    });
  }

  // Resolves when the kernel has dealt with every message and the page shows the result. During a
  // drag ipywidgets holds the newest value back until the previous one is answered, hence the loop.
  async function settle(seconds) {
    const deadline = Date.now() + 1000 * seconds;
    for (let before = -1; before !== sent; ) {
      before = sent;
      while (unanswered.size) {
        if (Date.now() > deadline) throw new Error("The kernel is still busy");
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      await kernel().requestKernelInfo();
      await frame();
      await frame();
    }
    const pictures = [...panel().node.querySelectorAll("img.ss-picture")];
    await Promise.allSettled(pictures.map((picture) => picture.decode()));
  }

  // A tenth of a second, then as long as the page needs to do the work that it has put off.
  async function pause() {
    await new Promise((resolve) => setTimeout(resolve, 100));
    await new Promise((resolve) => requestIdleCallback(resolve, { timeout: 2000 }));
  }

  async function evaluate(expression) {
    const request = { code: "", silent: true, user_expressions: { expression } };
    const { content } = await kernel().requestExecute(request).done;
    const answer = content.user_expressions.expression;
    if (answer.status !== "ok") throw new Error(`${answer.ename}: ${answer.evalue}`);
    return answer.data["text/plain"];
  }

  async function explorerState(explorer) {
    const pictures = [];
    for (const picture of explorer.querySelectorAll("img.ss-picture")) {
      const bytes = await (await fetch(picture.src)).arrayBuffer();
      pictures.push(new Uint32Array(await crypto.subtle.digest("SHA-1", bytes)).join());
    }
    const text = (selector) =>
      [...explorer.querySelectorAll(selector)].map((node) => node.innerText.trim()).join(" ");
    const cutOff = ".widget-label, .widget-label-basic, .widget-readout, button, .ss-caption";
    return {
      pictures,
      caption: text(".ss-caption"),
      error: text(".ss-error").trim(),
      height: explorer.offsetHeight,
      clipped: [explorer, ...explorer.querySelectorAll(cutOff)]
        .filter(
          (node) =>
            node.clientWidth &&
            (node.scrollWidth > node.clientWidth + 1 ||
              (node.matches(".ss-caption") && node.scrollHeight > node.clientHeight + 2)),
        )
        .map((node) => (node === explorer ? "the explorer's right edge" : node.innerText)),
    };
  }

  function* textNodes(root) {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) yield walker.currentNode;
  }

  function* cellFaults(cell) {
    const outputs = cell.model.outputs?.toJSON() ?? [];
    const stills = outputs.filter(({ data }) => data?.["image/png"] && !data[WIDGET_VIEW]);
    if (cell.node.querySelectorAll(".jp-RenderedImage img").length < stills.length) {
      yield "a picture is missing";
    }
    for (const output of outputs) {
      if (output.output_type === "error") yield `traceback: ${output.ename}: ${output.evalue}`;
      if (output.name === "stderr") yield `warning: ${output.text}`;
    }
    if (cell.model.type === "markdown" && cell.model.sharedModel.getSource().trim()) {
      if (!cell.node.querySelector(".jp-RenderedMarkdown > *")) yield "Markdown is not rendered";
    }
    for (const area of cell.node.querySelectorAll(".jp-MarkdownOutput, .jp-OutputArea-output")) {
      for (const { data, parentElement } of textNodes(area)) {
        if (/model not found|Error displaying widget|Loading widget|Failed to load/.test(data)) {
          yield `widget error: ${data}`;
        }
        const literal = parentElement.closest("mjx-container, code, pre, style, textarea");
        if (!literal && /\\[a-zA-Z]{2,}|\\[([]|\$\$|\$\S[^$]*\$/.test(data)) {
          yield `raw TeX: ${data}`;
        }
      }
      // MathJax sets an unknown command in red, and boxes a formula that it cannot parse.
      for (const node of area.querySelectorAll("mjx-merror, mtext[mathcolor=red]")) {
        yield `bad TeX: ${node.dataset.mjxError ?? node.textContent}`;
      }
      if (area.querySelector(".jupyter-widgets-error-widget, .jupyter-widgets-disconnected")) {
        yield "widget error: a widget is broken or disconnected";
      }
      for (const picture of area.querySelectorAll("img")) {
        if (!picture.naturalWidth && picture.checkVisibility()) yield "a picture is blank";
      }
      for (const { innerText } of area.querySelectorAll(".ss-error")) {
        if (innerText.trim()) yield `explorer error: ${innerText}`;
      }
    }
  }

  const faults = () =>
    panel().content.widgets.flatMap((cell, index) =>
      [...cellFaults(cell)].map((fault) => `cell ${index + 1}: ${fault.trim().slice(0, 200)}`),
    );

  const explorerOutputs = () =>
    panel()
      .content.widgets.flatMap((cell) => cell.model.outputs?.toJSON() ?? [])
      .filter((output) => output.metadata?.specshrink_edu?.explorer);

  function selectCellOf(node) {
    const notebook = panel().content;
    notebook.deselectAll();
    notebook.activeCellIndex = notebook.widgets.findIndex((cell) => cell.node.contains(node));
  }

  return {
    panel, kernel, watchKernel, settle, pause, evaluate,
    explorerState, faults, explorerOutputs, selectCellOf,
  };
})();
