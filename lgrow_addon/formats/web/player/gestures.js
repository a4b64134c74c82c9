// What the mouse, fingers and keys do to the plants' picture.

const DEGREES_PER_PIXEL = 0.4;
const CLICK_PIXELS = 5; // a pointer that strays further is dragging
const PICK_PIXELS = { mouse: 6, touch: 18 };
const KEY_STEP = { degrees: 5, pan: 0.05, zoom: 1.3 };
const WHEEL_PIXELS_TO_DOUBLE = 400;
const PIXELS_PER_WHEEL_LINE = 30;

/** The midpoint of one or two pointers, and how far apart they are. */
function grip(pointers) {
  const [a, b = a] = pointers.values();
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
}

function listenToPointers(player, panel) {
  const { canvas } = panel;
  const { camera } = player;
  const pointers = new Map();
  let click = null; // where a pointer went down, for as long as it may yet be a click
  const pointOf = (event) => ({ x: event.offsetX, y: event.offsetY });
  const zoomAt = ({ x, y }, factor) =>
    camera.zoomBy(factor, (x - panel.width / 2) / panel.height, y / panel.height - 0.5);

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button === 2) return; // the browser's menu, which can save the picture
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    click = pointers.size === 1 ? pointOf(event) : null;
  });

  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    if (click && Math.hypot(event.offsetX - click.x, event.offsetY - click.y) < CLICK_PIXELS)
      return;
    if (click) player.choosePivot(panel);
    click = null;
    const before = grip(pointers);
    const after = grip(pointers.set(event.pointerId, pointOf(event)));
    const [x, y] = [after.x - before.x, after.y - before.y];
    const middleButton = event.buttons === 4;
    if (pointers.size > 1 || event.shiftKey || middleButton)
      camera.pan(x / panel.height, y / panel.height);
    else camera.orbit(-x * DEGREES_PER_PIXEL, y * DEGREES_PER_PIXEL);
    if (before.spread && after.spread) zoomAt(after, after.spread / before.spread);
    player.redraw();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && click) {
      player.pick(panel, click.x, click.y, PICK_PIXELS[event.pointerType] ?? PICK_PIXELS.touch);
    }
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));

  canvas.addEventListener(
    "wheel",
    (event) => {
      // In a notebook the wheel scrolls, until the plants have been clicked.
      if (window.top !== window && !document.hasFocus() && !event.ctrlKey) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? PIXELS_PER_WHEEL_LINE : 1);
      zoomAt(pointOf(event), 2 ** (-pixels / WHEEL_PIXELS_TO_DOUBLE));
      player.redraw();
    },
    { passive: false },
  );
}

function listenToKeys(player) {
  const { camera, inspector } = player;
  const arrow = (x, y) => (event) => {
    if (event.shiftKey) camera.pan(x * KEY_STEP.pan, y * KEY_STEP.pan);
    else camera.orbit(-x * KEY_STEP.degrees, y * KEY_STEP.degrees);
  };
  // A control that has the focus needs these for itself.
  const onPlants = {
    arrowleft: arrow(-1, 0),
    arrowright: arrow(1, 0),
    arrowup: arrow(0, -1),
    arrowdown: arrow(0, 1),
    " ": () => player.togglePlaying(),
  };
  const anywhere = {
    "+": () => camera.zoomBy(KEY_STEP.zoom),
    "=": () => camera.zoomBy(KEY_STEP.zoom),
    "-": () => camera.zoomBy(1 / KEY_STEP.zoom),
    ",": () => player.seek(Math.round(player.frame) - 1),
    ".": () => player.seek(Math.round(player.frame) + 1),
    n: () => inspector.step(1),
    p: () => inspector.step(-1),
    escape: () => (inspector.chosen = null),
  };
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select")) return;
    const key = event.key.toLowerCase();
    const action = anywhere[key] ?? (event.target.matches("body, #stage") && onPlants[key]);
    if (!action) return;
    event.preventDefault();
    action(event);
    player.redraw();
  });
  // The focus ring is for those who came by the Tab key.
  element("stage").addEventListener("pointerdown", () =>
    element("stage").classList.add("by-pointer"),
  );
  element("stage").addEventListener("blur", () => element("stage").classList.remove("by-pointer"));
}
