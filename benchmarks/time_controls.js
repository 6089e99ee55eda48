// Work each control of one explorer. Returns [is it a button, milliseconds] for every move,
// timed from the key press until the new picture is decoded and the next frame begins.
async (root) => {
  const source = () => root.querySelector("img")?.src;
  const times = [];

  async function time(move, button = false) {
    const before = source();
    let observer;
    const changed = new Promise((resolve) => {
      observer = new MutationObserver(() => source() && source() !== before && resolve(true));
      observer.observe(root, { subtree: true, childList: true, attributeFilter: ["src"] });
    });
    const start = performance.now();
    move();
    // A move that leaves the picture as it was is not timed.
    const unchanged = new Promise((resolve) => setTimeout(resolve, 3000, false));
    if (await Promise.race([changed, unchanged])) {
      await root.querySelector("img").decode();
      await new Promise(requestAnimationFrame);
      times.push([button, performance.now() - start]);
    }
    observer.disconnect();
    await probe.settle(60);
  }

  root.scrollIntoView({ block: "center" });
  // No control is put back, so the last moves reach the corner where every size is largest.
  for (const control of root.querySelectorAll(".ss-control")) {
    const slider = control.querySelector("[role=slider]");
    const menu = control.querySelector("select");
    const box = control.querySelector("input[type=checkbox]");
    if (slider) {
      const keys = +slider.ariaValueNow > +slider.ariaValueMin ? ["Home"] : [];
      for (const key of [...keys, "ArrowRight", "End"]) {
        await time(() => slider.dispatchEvent(new KeyboardEvent("keydown", { key })));
      }
    } else if (menu) {
      for (let index = 0; index < menu.length; index++) {
        if (index === menu.selectedIndex) continue;
        menu.selectedIndex = index;
        await time(() => menu.dispatchEvent(new Event("change", { bubbles: true })));
      }
    } else if (box) {
      await time(() => box.click());
    }
  }
  for (const button of root.querySelectorAll("button.ss-control")) {
    if (!button.innerText.includes("runs")) await time(() => button.click(), true);
  }
  return times;
};
