"""Work an explorer's controls in the browser, and list what a learner would find wrong."""

SLIDER = "[role=slider]"
INPUT = f"{SLIDER}, select, input[type=checkbox]"
ARROW_BACK = {"Home": ("ArrowDown", "ArrowRight"), "End": ("ArrowUp", "ArrowLeft")}  # menu, slider
# Widgets have finalisers, so what they held may go only in a second collection.
COUNT_FIGURES = (
    "(lambda gc, Figure: (gc.collect(), gc.collect(), sum(type(o) is not type and Figure in"
    " type(o).__mro__ for o in gc.get_objects()))[2])"
    "(__import__('gc'), __import__('matplotlib.figure').figure.Figure)"
)


def state(explorer):
    return explorer.evaluate("node => probe.explorerState(node)")


def _shown(snapshot):
    return snapshot["pictures"], snapshot["caption"]


def _controls(explorer):
    """Yield the label of each usable control, and the element that takes its keys."""
    for control in explorer.locator(".ss-control:not(.widget-upload)").all():
        is_button = control.evaluate("node => node.matches('button')")
        target = control if is_button else control.locator(INPUT).first
        if target.count() and target.is_visible() and target.is_enabled():
            yield control.inner_text().strip("\u200b\n ").partition("\n")[0], target


def _keys(target):
    """Return the keys that take a control to each end of its range, or that press it."""
    return target.evaluate(
        """node => {
            if (node.matches("button")) return ["Enter"];
            if (node.matches("input")) return ["Space"];
            const atStart = node.matches("select")
                ? node.selectedIndex === 0
                : +node.ariaValueNow === +node.ariaValueMin;
            return atStart ? ["End", "Home"] : ["Home", "End"];
        }"""
    )


def _state_faults(snapshot, first):
    if snapshot["error"]:
        yield f"error: {snapshot['error']}"
    if snapshot["height"] != first["height"]:
        yield f"the height moved from {first['height']} to {snapshot['height']} px"
    if len(snapshot["pictures"]) != len(first["pictures"]):
        yield f"there are now {len(snapshot['pictures'])} pictures"
    for text in snapshot["clipped"]:
        if snapshot is first or text not in first["clipped"]:
            yield f"cut off: {text}"


def work_controls(lab, explorer, on_state=lambda label, key: None):
    """Take every control to its ends and back, by keyboard alone; yield the faults."""
    first = state(explorer)
    yield from _state_faults(first, first)
    if not any(_controls(explorer)):
        yield "it has no controls"
    for label, target in _controls(explorer):
        if target.evaluate("node => node.tabIndex") < 0:
            yield f"the Tab key skips {label!r}"
        before, changed = state(explorer), False
        position = _position(target)
        for key in _keys(target):
            target.press(key)
            lab.settle()
            after = state(explorer)
            changed |= _shown(after) != _shown(before)
            yield from (f"{label!r} after {key}: {fault}" for fault in _state_faults(after, first))
            on_state(label, key)
        if not changed:
            yield f"{label!r} changes nothing"
        if key in ARROW_BACK and not _takes_arrow(lab, target, key):
            yield f"the arrow keys do not work on {label!r}"
        _restore(target, position)
        lab.settle()


def _takes_arrow(lab, target, end):
    """Step back from an end. The notebook has its own use for these keys, and may take them."""
    position, is_slider = _position(target), target.get_attribute("role") == "slider"
    target.press(ARROW_BACK[end][is_slider])
    lab.settle()
    return _position(target) != position and target.evaluate("node => node.matches(':focus')")


def _position(target):
    return target.evaluate(
        "node => node.ariaValueNow ?? node.selectedIndex ?? node.checked ?? null"
    )


def _restore(target, position):
    """Put a control back, so that the next is tried in the state that the lesson describes."""
    target.evaluate(
        """(node, position) => {
            if (node.matches("select") && node.selectedIndex !== position) {
                node.selectedIndex = position;
                node.dispatchEvent(new Event("change", {bubbles: true}));
            } else if (node.matches("input") && node.checked !== position) {
                node.click();
            } else if (node.matches("[role=slider]")) {
                const steps = position - node.ariaValueNow;
                const key = steps > 0 ? "ArrowRight" : "ArrowLeft";
                for (let step = 0; step < Math.abs(steps); step++) {
                    node.dispatchEvent(new KeyboardEvent("keydown", {key}));
                }
            }
        }""",
        position,
    )


def drag_fast(lab, explorer):
    """Fling the first slider to and fro; yield a fault unless the picture catches up with it."""
    handle = next((t for _, t in _controls(explorer) if t.get_attribute("role") == "slider"), None)
    if handle is None:
        return
    first = state(explorer)
    handle.hover()
    track = handle.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]").bounding_box()
    mouse, middle = lab.page.mouse, track["y"] + track["height"] / 2
    mouse.down()
    mouse.move(track["x"], middle, steps=3)
    mouse.move(track["x"] + track["width"] + 5, middle, steps=10)
    mouse.up()
    lab.settle()
    dragged = state(explorer)
    yield from (f"after a fast drag: {fault}" for fault in _state_faults(dragged, first))
    if float(_position(handle)) != float(handle.get_attribute("aria-valuemax")):
        yield "after a fast drag the slider is not where it was dropped"
    # The same value again, reached one unhurried step at a time.
    for key in ("ArrowLeft", "ArrowRight"):
        handle.press(key)
        lab.settle()
    if _shown(state(explorer)) != _shown(dragged):
        yield "after a fast drag the picture does not match the last value"


def run_again(lab):
    """Run each explorer's cell a second time; yield a fault if figures pile up."""
    explorers, figures = lab.explorers(), int(lab.evaluate(COUNT_FIGURES))
    for explorer in explorers:
        explorer.evaluate("node => probe.selectCellOf(node)")
        lab.run("notebook:run-cell")
    if len(lab.explorers()) != len(explorers):
        yield f"running again turned {len(explorers)} explorers into {len(lab.explorers())}"
    if (leaked := int(lab.evaluate(COUNT_FIGURES)) - figures) > 0:
        yield f"running the explorers' cells again left {leaked} more figures in the kernel"
