// One plant or plot in its figure: its ground, its picture, and the codes over that.

const MONTHS =
  "January February March April May June July August September October November December";
const DAYS_IN_YEAR = 365;
const MOST_PIXEL_RATIO = 2;
const MARKER = { radius: 11, colour: "#e6195f" };

/** A day of the run, or a tree's date. A plant that was traced once has neither. */
function dayCaption(calendar, day) {
  if (calendar === "none") return "";
  if (calendar === "day") return `Day ${Number(day.toFixed(2))}`;
  const whole = Math.floor(day + 1e-4);
  const date = new Date(Date.UTC(2001, 0, 1 + (whole % DAYS_IN_YEAR))); // any common year serves
  const year = Math.floor(whole / DAYS_IN_YEAR) + 1;
  return `${date.getUTCDate()} ${MONTHS.split(" ")[date.getUTCMonth()]}, year ${year}`;
}

class Panel {
  constructor(archive, stored, figure) {
    this.stored = stored;
    this.figure = figure;
    this.title = figure.querySelector("h2").textContent;
    this.caveat = figure.querySelector(".caveat").textContent;
    this.canvas = figure.querySelector("canvas");
    this.context = this.canvas.getContext("2d");
    this.plants = stored.plants.map((each) => new Plant(archive, each));
    this.labels = new Labels(this);
    this.grown = stored.bounds.at(-1);
  }

  setFrame(frame) {
    const { ages } = this.stored;
    const age = mix(ages[Math.floor(frame)], ages[Math.ceil(frame)], frame % 1);
    this.plants.forEach((plant) => plant.setAge(age));
  }

  get day() {
    return this.plants[0].day;
  }

  get caption() {
    return dayCaption(this.stored.calendar, this.day);
  }

  /** Name its own day if that is not the page's, or it would seem to have stopped growing. */
  noteDay(pageDay) {
    const behind = this.caption && Math.abs(this.day - pageDay) > 0.005;
    this.figure.querySelector(".own-day").textContent = behind
      ? `as on ${this.caption.replace("Day", "day")}`
      : "";
  }

  /** Match the canvas to the room that it has. */
  resize() {
    this.width = Math.max(this.canvas.clientWidth, 1);
    this.height = Math.max(this.canvas.clientHeight, 1);
    const ratio = clamp(devicePixelRatio, 1, MOST_PIXEL_RATIO);
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (this.canvas.width !== width || this.canvas.height !== height)
      Object.assign(this.canvas, { width, height });
  }

  draw(renderer, view, { grown, codes, chosen }) {
    const { context, canvas, width, height } = this;
    this.view = view;
    // In CSS pixels from the centre, as `View.project` gives them.
    context.setTransform(
      canvas.width / width,
      0,
      0,
      canvas.height / height,
      canvas.width / 2,
      canvas.height / 2,
    );
    context.fillStyle = "#fff";
    context.fillRect(-width / 2, -height / 2, width, height);
    drawGround(this, grown);
    const picture = renderer.draw(this, chosen);
    context.drawImage(picture, -width / 2, -height / 2, width, height);
    this.labels.draw(codes, picture);
    if (chosen?.panel === this) this.drawMarker(chosen);
  }

  /** Ring the chosen organ if it is too small for its colour to be noticed. */
  drawMarker({ plant, organ, copy }) {
    if (!plant.shows(organ)) return;
    const points = [...new Set(plant.cornersOf(organ))].map((vertex) =>
      this.view.project(plant.placeVertex(vertex, copy)),
    );
    const centre = [0, 1].map(
      (i) => points.reduce((sum, point) => sum + point[i], 0) / points.length,
    );
    if (points.some(([x, y]) => Math.hypot(x - centre[0], y - centre[1]) > MARKER.radius)) return;
    const { context } = this;
    context.beginPath();
    context.arc(...centre, MARKER.radius, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: MARKER.colour, lineWidth: 2 });
    context.stroke();
  }
}
