// One plant or plot in its figure: its ground, its picture, and the codes over that.

const MONTHS = "January February March April May June July August September October November December";
const DAYS_IN_YEAR = 365;
const MOST_PIXEL_RATIO = 2;
const LABEL = { font: "600 12px system-ui, sans-serif", height: 17, padding: 4, most: 40 };
const LEADER_PIXELS = [18, 36];
const LEADER_TURNS = [0, 0.7, -0.7, 1.4, -1.4]; // radians from straight outward
const GROUND = { margin: 1.04, sides: 96, thickness: 0.015 };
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

const withinSentence = (caption) => caption.replace("Day", "day");

function fillPolygon(context, points, colour) {
  context.beginPath();
  points.forEach((point) => context.lineTo(...point));
  context.fillStyle = colour;
  context.fill();
}

/** A colour `#rrggbb`, mixed with a grey from 0 to 255. */
function toward(code, grey, share) {
  const channels = code.match(/\w\w/g).map((byte) => Math.round(mix(parseInt(byte, 16), grey, share)));
  return `rgb(${channels})`;
}

const overlaps = (a, b) =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 2 && Math.abs(a.y - b.y) < LABEL.height + 2;

class Panel {
  constructor(archive, stored, figure) {
    this.stored = stored;
    this.figure = figure;
    this.title = figure.querySelector("h2").textContent;
    this.caveat = figure.querySelector(".caveat").textContent;
    this.canvas = figure.querySelector("canvas");
    this.context = this.canvas.getContext("2d");
    this.plants = stored.plants.map((each) => new Plant(archive, each));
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
    this.figure.querySelector(".own-day").textContent = behind ? `as on ${withinSentence(this.caption)}` : "";
  }

  /** Match the canvas to the room that it has. */
  resize() {
    this.width = Math.max(this.canvas.clientWidth, 1);
    this.height = Math.max(this.canvas.clientHeight, 1);
    const ratio = clamp(devicePixelRatio, 1, MOST_PIXEL_RATIO);
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
  }

  draw(renderer, view, codes, chosen) {
    const { context, canvas, width, height } = this;
    this.view = view;
    // In CSS pixels from the centre, as `View.project` gives them.
    context.setTransform(canvas.width / width, 0, 0, canvas.height / height, canvas.width / 2, canvas.height / 2);
    context.fillStyle = "#fff";
    context.fillRect(-width / 2, -height / 2, width, height);
    this.drawGround();
    context.drawImage(renderer.draw(this, chosen), -width / 2, -height / 2, width, height);
    this.drawLabels(this.layOutLabels(codes));
    if (chosen?.panel === this) this.drawMarker(chosen);
  }

  /** The edge of the ground: a plot's rectangle, or a circle. */
  groundOutline() {
    const { low, high, radius } = this.grown;
    if (this.stored.plot) return [[low[0], low[1]], [high[0], low[1]], [high[0], high[1]], [low[0], high[1]]];
    return Array.from({ length: GROUND.sides }, (_, side) => {
      const angle = (2 * Math.PI * side) / GROUND.sides;
      return [Math.cos(angle), Math.sin(angle)].map((unit, i) => (low[i] + high[i]) / 2 + GROUND.margin * radius * unit);
    });
  }

  /** A block that lies behind the plants, so that roots show against it. */
  drawGround() {
    const { ground, rooted } = this.stored;
    const depth = GROUND.thickness * this.grown.radius - (rooted ? GROUND.margin * this.grown.low[2] : 0);
    const outline = this.groundOutline();
    const [top, bottom] = [0, -depth].map((z) => outline.map((point) => this.view.project([...point, z])));
    const across = top.map(([x]) => x);
    const [left, right] = [Math.min(...across), Math.max(...across)].map((x) => across.indexOf(x));
    const side = rooted ? ground : toward(ground, 0, 0.16);
    fillPolygon(this.context, bottom, side);
    this.context.strokeStyle = side; // which closes the seam between the two
    fillPolygon(this.context, [top[left], top[right], bottom[right], bottom[left]], side);
    this.context.stroke();
    fillPolygon(this.context, top, rooted ? toward(ground, 255, 0.12) : ground);
  }

  /** Give each code a place beside its organ. One that finds none is left out, until a zoom. */
  layOutLabels(codes) {
    const { context, view, width, height } = this;
    const [baseX, baseY] = view.project(this.plants[0].stored.places[0].slice(12, 15));
    const fits = (box) => Math.abs(box.x) + box.width / 2 < width / 2 && Math.abs(box.y) + LABEL.height / 2 < height / 2;
    const placed = [];
    context.font = LABEL.font;
    for (const { text, point } of this.plants[0].labels(codes)) {
      const [x, y] = view.project(point);
      if (Math.abs(x) > width / 2 || Math.abs(y) > height / 2) continue;
      const outward = Math.atan2(y - baseY - 1, x - baseX);
      const boxWidth = context.measureText(text).width + 2 * LABEL.padding;
      const boxes = LEADER_PIXELS.flatMap((leader) =>
        LEADER_TURNS.map((turn) => ({
          x: x + Math.cos(outward + turn) * (leader + boxWidth / 2),
          y: y + Math.sin(outward + turn) * (leader + LABEL.height / 2),
          width: boxWidth,
        })),
      );
      const box = boxes.find((each) => fits(each) && !placed.some((other) => overlaps(each, other)));
      if (box && placed.push({ ...box, text, anchor: [x, y] }) === LABEL.most) break;
    }
    return placed;
  }

  drawLabels(labels) {
    const { context } = this;
    Object.assign(context, { strokeStyle: "#3c453f", fillStyle: "#3c453f", lineWidth: 1 });
    for (const { x, y, anchor } of labels) {
      context.beginPath();
      context.arc(...anchor, 1.5, 0, 2 * Math.PI);
      context.fill();
      context.moveTo(...anchor);
      context.lineTo(x, y);
      context.stroke();
    }
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
    for (const { x, y, width, text } of labels) {
      context.fillStyle = "#fff";
      context.fillRect(x - width / 2, y - LABEL.height / 2, width, LABEL.height);
      context.fillStyle = "#1d2420";
      context.fillText(text, x, y + 1);
    }
  }

  /** Ring the chosen organ if it is too small for its colour to be noticed. */
  drawMarker({ plant, organ, copy }) {
    if (!plant.shows(organ)) return;
    const points = [...new Set(plant.cornersOf(organ))].map((vertex) => this.view.project(plant.placeVertex(vertex, copy)));
    const centre = [0, 1].map((i) => points.reduce((sum, point) => sum + point[i], 0) / points.length);
    if (points.some(([x, y]) => Math.hypot(x - centre[0], y - centre[1]) > MARKER.radius)) return;
    const { context } = this;
    context.beginPath();
    context.arc(...centre, MARKER.radius, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: MARKER.colour, lineWidth: 2 });
    context.stroke();
    context.lineWidth = 1;
  }
}
