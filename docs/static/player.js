// Wakes a page of the book: its explorers as the reader nears them, and its questions.
"use strict";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Read a recording. It comes as a script, since a page on disk may not fetch files. */
async function load(src) {
  const script = element("script", { src });
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(script, { onload, onerror }));
  });
  script.remove();
  const text = atob(script.packed);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const recording = await new Response(stream).json();
  if (recording.version !== 1) throw new Error(`${src} was made for another player.`);
  return recording;
}

// Each of these makes a control, which calls `move` with the position of its new value.
const CONTROLS = {
  slider({ label, options, start }, move) {
    const input = element("input", { type: "range", max: options.length - 1, value: start });
    const readout = element("span", { ariaHidden: "true" });
    const say = () => (readout.textContent = input.ariaValueText = options[input.value]);
    input.oninput = () => (say(), move(+input.value));
    say();
    return element("label", {}, element("span", {}, label), input, readout);
  },
  menu({ label, options, start }, move) {
    const select = element("select", {}, ...options.map((option) => new Option(option)));
    select.selectedIndex = start;
    select.oninput = () => move(select.selectedIndex);
    return element("label", {}, element("span", {}, label), select);
  },
  toggle({ label, start }, move) {
    const input = element("input", { type: "checkbox", checked: start === 1 });
    input.oninput = () => move(+input.checked);
    return element("label", { className: "ss-toggle" }, input, label);
  },
  button({ label, options }, move) {
    let clicks = 0;
    const onclick = () => {
      const position = ++clicks % options.length;
      move(position, ` (${label}: ${position + 1} of the book’s ${options.length}.)`);
    };
    return element("div", {}, element("button", { type: "button", onclick }, label));
  },
};

async function wakeExplorer(root) {
  const [still, sentence] = root.children;
  let recording;
  try {
    recording = await load(root.dataset.recording);
  } catch (error) {
    root.append(element("p", {}, "The controls could not be loaded, so this is a still picture."));
    throw error;
  }
  const painter = new Painter(recording);
  const phone = matchMedia(still.querySelector("source").media);
  const canvas = element("canvas", { className: "ss-picture", role: "img" });
  const positions = recording.controls.map((control) => control.start);
  const state = () => recording.controls.reduce((sum, c, i) => sum + c.stride * positions[i], 0);

  // The canvas has the screen's own pixels, or two for each of a coarse screen's.
  let width;
  const paint = () => {
    painter.paint(canvas, state(), phone.matches ? "phone" : "wide", width);
    canvas.ariaLabel = painter.description(state());
  };
  const resize = () => {
    const shown = (canvas.isConnected ? canvas : still).clientWidth || 840; // 0 in a shut fold
    width = Math.round(shown * Math.max(devicePixelRatio, 2));
    paint();
  };
  const controls = recording.controls.map((control, i) =>
    CONTROLS[control.kind](control, (position, note = "") => {
      positions[i] = position;
      paint();
      sentence.textContent = painter.sentence(state()) + note;
    }),
  );

  resize();
  still.replaceWith(canvas);
  root.prepend(element("div", { className: "ss-controls" }, ...controls));
  if (recording.controls.some((control) => control.thinned)) {
    root.append(element("p", { className: "ss-aside" }, "In Jupyter these sliders have more steps."));
  }
  new ResizeObserver(resize).observe(canvas);
}

function wakeQuestion(root) {
  const options = [...root.querySelectorAll("[data-verdict]")];
  const verdict = root.querySelector(".ss-verdict");
  const later = root.querySelector(".ss-reveal"); // a prediction has one
  const pick = (picked) => {
    if (picked.ariaDisabled) return;
    const sign = element("span", {}, "● ");
    const reveal = () => {
      sign.textContent = "✗ ";
      if ("right" in picked.dataset) sign.remove();
      root.querySelector("[data-right]").prepend("✓ ");
      verdict.innerHTML = picked.dataset.verdict;
    };
    for (const option of options) option.ariaDisabled = "true";
    picked.classList.add("ss-picked");
    picked.prepend(sign);
    if (!later) return reveal();
    verdict.textContent = later.dataset.locked;
    later.hidden = false;
    later.onclick = () => (reveal(), verdict.focus(), later.remove());
  };
  for (const option of options) option.onclick = () => pick(option);
  root.hidden = false;
}

/** Let a formula that is longer than a line scroll, and the keyboard reach all that scrolls. */
function reachScrollers() {
  const edge = document.querySelector("article").getBoundingClientRect().right;
  for (const formula of document.querySelectorAll("span.math:not(.table-wrapper *)")) {
    if (formula.getBoundingClientRect().right > edge + 1) formula.classList.add("ss-long");
  }
  const boxes = "pre, .math-wrapper, .table-wrapper, .text_html, .ss-long";
  for (const box of document.querySelectorAll(boxes)) {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
  }
}

addEventListener("DOMContentLoaded", () => {
  // Long lines wrap, except in a printed table.
  for (const pre of document.querySelectorAll(".cell_output pre")) {
    pre.classList.toggle("ss-columns", /\S {2,}\S/.test(pre.textContent));
  }
  document.querySelectorAll(".ss-question > fieldset").forEach(wakeQuestion);
  const nearing = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        nearing.unobserve(target);
        wakeExplorer(target);
      }
    },
    { rootMargin: "100% 0px" },
  );
  document.querySelectorAll(".ss-explorer").forEach((root) => nearing.observe(root));
  new ResizeObserver(reachScrollers).observe(document.querySelector("article"));
});
