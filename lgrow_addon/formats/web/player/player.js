// The page as a whole: its clock, its controls, and the layout of its panels.

const SCALE_BAR_PIXELS = 120; // at the most
const LEAST_PANEL_PIXELS = 120;
const TITLE_PIXELS = 50;
const LONGEST_STEP_SECONDS = 0.5; // so that a page which was hidden goes on from where it was

/** The longest round length that is not over some millimetres, and its name. */
function scaleBar(mostMm) {
  const power = 10 ** Math.floor(Math.log10(mostMm));
  const mm = Number((power * ([5, 2].find((each) => each * power <= mostMm) ?? 1)).toPrecision(1));
  return { mm, text: mm >= 1000 ? `${mm / 1000} m` : mm >= 10 ? `${mm / 10} cm` : `${mm} mm` };
}

class Player {
  constructor(archive, gl) {
    const { panels, frames, framesPerSecond, firstShown } = archive.document;
    const figures = document.querySelectorAll("figure");
    Object.assign(this, {
      lastFrame: frames - 1,
      framesPerSecond,
      playing: false,
      requested: false,
    });
    this.panels = panels.map((each, index) => new Panel(archive, each, figures[index]));
    this.grown = sharedOutline(this.panels.map((panel) => panel.grown));
    this.camera = new Camera(panels.some((each) => each.rooted) ? "side" : "oblique");
    this.inspector = new Inspector(archive, this.panels);
    this.renderer = new Renderer(gl);
    this.setUpControls();
    this.panels.forEach((panel) => listenToPointers(this, panel));
    listenToKeys(this);
    new ResizeObserver(() => this.redraw()).observe(element("stage"));
    gl.canvas.addEventListener("webglcontextlost", (event) => {
      event.preventDefault(); // which asks for it to be restored
      showMessage(
        "The browser has taken its graphics away from this page. If the plants do not return, reload it.",
      );
    });
    gl.canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = new Renderer(gl);
      showMessage("");
      this.redraw();
    });
    this.seek(firstShown);
    this.untouched = true; // so that Play begins at the beginning
  }

  setUpControls() {
    const on = (control, type, action) =>
      control.addEventListener(type, () => {
        action();
        this.redraw();
      });
    on(element("play"), "click", () => this.togglePlaying());
    on(element("frame"), "input", () => this.seek(element("frame").valueAsNumber));
    on(element("zoom-in"), "click", () => this.camera.zoomBy(KEY_STEP.zoom));
    on(element("zoom-out"), "click", () => this.camera.zoomBy(1 / KEY_STEP.zoom));
    on(element("next"), "click", () => this.inspector.step(1));
    on(element("previous"), "click", () => this.inspector.step(-1));
    on(element("close"), "click", () => (this.inspector.chosen = null));
    for (const id of ["codes", "follow"])
      element(id).addEventListener("change", () => this.redraw());
    this.viewButtons = document.querySelectorAll("[data-view]");
    for (const button of this.viewButtons)
      on(button, "click", () => this.camera.look(button.dataset.view));

    element("frame").max = this.lastFrame;
    element("timeline").hidden = element("follow-label").hidden = this.lastFrame === 0;
    element("scale").hidden = !this.panels.some((panel) => panel.stored.toScale);
    const choices = this.panels.flatMap((panel) => Object.keys(panel.plants[0].stored.labels));
    for (const option of [...element("codes").options]) {
      if (option.value !== "none" && !choices.includes(option.value)) option.remove();
    }
    element("codes").value = choices.includes("apices") ? "apices" : "none";
    element("codes-label").hidden = !choices.length;
  }

  setFrame(frame) {
    this.frame = clamp(frame, 0, this.lastFrame);
    this.panels.forEach((panel) => panel.setFrame(this.frame));
  }

  /** Stop on a frame. */
  seek(frame) {
    this.playing = this.untouched = false;
    this.setFrame(frame);
    this.redraw();
  }

  togglePlaying() {
    if (this.playing) return this.seek(Math.round(this.frame));
    if (this.frame === this.lastFrame || this.untouched) this.setFrame(0);
    Object.assign(this, { playing: this.lastFrame > 0, lastTime: null, untouched: false });
  }

  pick(panel, x, y, reach) {
    this.inspector.chosen = this.renderer.pick(panel, x, y, reach);
    this.redraw();
  }

  /** In a close view, keep the organ at the centre there while the plant turns. */
  choosePivot(panel) {
    const found =
      this.camera.aimed && this.renderer.pick(panel, panel.width / 2, panel.height / 2, Infinity);
    if (!found) return;
    const corners = found.plant.cornersOf(found.organ);
    this.camera.pivotAt(
      found.plant.placeVertex(corners[corners.length >> 1], found.copy),
      panel.view,
      panel.height,
    );
  }

  /** Draw once, when the browser next paints. */
  redraw() {
    if (this.requested) return;
    this.requested = true;
    requestAnimationFrame((time) => {
      this.requested = false;
      if (this.playing) this.advance(time);
      this.draw();
    });
  }

  advance(time) {
    const seconds = Math.min((time - (this.lastTime ?? time)) / 1000, LONGEST_STEP_SECONDS);
    this.lastTime = time;
    this.setFrame(this.frame + seconds * this.framesPerSecond * element("speed").value);
    this.playing = this.frame < this.lastFrame;
    if (this.playing) this.redraw();
  }

  /** Choose the number of columns in which the grown plants are largest. */
  layOutPanels() {
    const stage = element("stage");
    const size = `${stage.offsetWidth} ${stage.offsetHeight}`;
    if (size === this.laidOutFor) return; // so that turning the plants never rearranges them
    this.laidOutFor = size;
    const count = this.panels.length;
    const most = clamp(Math.floor(stage.offsetWidth / LEAST_PANEL_PIXELS), 1, count);
    const scales = Array.from({ length: most }, (_, index) => {
      const height = stage.offsetHeight / Math.ceil(count / (index + 1)) - TITLE_PIXELS;
      return this.camera.fit(this.grown, stage.offsetWidth / (index + 1), Math.max(height, 1));
    });
    const columns = scales.indexOf(Math.min(...scales)) + 1;
    stage.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
    stage.style.gridTemplateRows = `repeat(${Math.ceil(count / columns)}, auto minmax(${LEAST_PANEL_PIXELS}px, 1fr))`;
  }

  showTime() {
    const dated = this.panels.filter((panel) => panel.caption);
    const clock = dated.find((panel) => dated.every((other) => panel.day >= other.day));
    // While it plays, decimals would flicker.
    const day =
      clock &&
      (this.playing && clock.plants[0].stored.lastDay > 10 ? Math.floor(clock.day) : clock.day);
    const caption = clock ? dayCaption(clock.stored.calendar, day) : "";
    element("day").textContent = caption;
    element("frame").value = this.frame;
    element("frame").setAttribute("aria-valuetext", caption);
    element("play").textContent = this.playing ? "Pause" : "Play";
    dated.forEach((panel) => panel.noteDay(clock.day));
  }

  draw() {
    const { panels, camera } = this;
    this.showTime();
    this.inspector.show();
    for (const button of this.viewButtons)
      button.setAttribute("aria-pressed", camera.isAt(button.dataset.view));
    this.layOutPanels();
    panels.forEach((panel) => panel.resize());

    const share = element("follow").checked && this.lastFrame ? this.frame / this.lastFrame : 1;
    const now = panels.map((panel) => boundsAt(panel.stored.bounds, share));
    const views = camera.frame(now, this.grown, panels[0].width, panels[0].height);
    const shared = {
      grown: this.grown,
      codes: element("codes").value,
      chosen: this.inspector.chosen,
    };
    panels.forEach((panel, index) => panel.draw(this.renderer, views[index], shared));

    const { mm, text } = scaleBar(SCALE_BAR_PIXELS * views[0].mmPerPixel);
    element("scale-text").textContent = text;
    element("scale-bar").style.width = `${mm / views[0].mmPerPixel}px`;
  }
}

function showMessage(text) {
  Object.assign(element("message"), { textContent: text, hidden: !text });
}

/** The player, or null if the page has had to say why there is none. */
async function start() {
  const fail = (text) => {
    document.body.className = "failed";
    showMessage(text);
    return null;
  };
  const gl = document.createElement("canvas").getContext("webgl2");
  if (!gl) {
    return fail(
      "This page needs WebGL 2 to draw the plants, and this browser has it turned off or lacks it. " +
        "Turn on hardware acceleration in the browser's settings, or open the file in another browser.",
    );
  }
  if (!window.DecompressionStream) {
    return fail(
      "This browser is too old to unpack the plants. Open the file in one from 2023 or later.",
    );
  }
  try {
    const archive = await Archive.open(element("archive").textContent);
    element("archive").remove();
    document.body.className = "";
    showMessage("");
    return new Player(archive, gl);
  } catch (error) {
    console.error(error);
    return fail(
      `The plants could not be loaded (${error.message}). The file may be damaged, or too large for this device.`,
    );
  }
}

const started = start();
