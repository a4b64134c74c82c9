// Organs' codes, each at the end of a leader, clear of the others and if possible of the plant.

const LABEL = { font: "600 12px system-ui, sans-serif", height: 17, padding: 4, gap: 2 };
const MOST_LABELS = 40;
const MOST_TRIED = 200;
// The places that a label may take: a leader's length in pixels, and its turn from straight outward.
const PLACES = [14, 30, 50, 75].flatMap((leader) =>
  [0, 0.5, -0.5, 1, -1, 1.6, -1.6, 2.2, -2.2].map((turn) => ({ leader, turn })),
);
// What a place costs, in pixels of leader. Staying put is favoured, or labels would jump about.
const COST = { radian: 10, coveringPlant: 400, crossing: 150, moving: 35 };
const CELL_PIXELS = 6;
const STALK_WEIGHT = 6; // so that a cell which a stalk crosses counts as covered

/** How much of each part of a panel its plants cover. */
class Coverage {
  constructor() {
    this.context = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  }

  update(picture, width, height) {
    const [columns, rows] = [width, height].map((pixels) => Math.ceil(pixels / CELL_PIXELS));
    Object.assign(this.context.canvas, { width: columns, height: rows });
    this.context.imageSmoothingQuality = "high"; // or a thin stalk would slip between the samples
    this.context.drawImage(picture, 0, 0, width / CELL_PIXELS, height / CELL_PIXELS);
    Object.assign(this, {
      width,
      height,
      columns,
      cells: this.context.getImageData(0, 0, columns, rows).data,
    });
  }

  /** The share of a label's box, from 0 to 1. */
  under({ x, y, width }) {
    const cellsOf = (centre, size) =>
      [centre - size / 2, centre + size / 2].map((each) => Math.floor(each / CELL_PIXELS));
    const [left, right] = cellsOf(x + this.width / 2, width);
    const [top, bottom] = cellsOf(y + this.height / 2, LABEL.height);
    let opacity = 0;
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++)
        opacity += Math.min(STALK_WEIGHT * this.cells[4 * (row * this.columns + column) + 3], 255);
    }
    return opacity / (255 * (right - left + 1) * (bottom - top + 1));
  }
}

const overlaps = (a, b) =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 + LABEL.gap &&
  Math.abs(a.y - b.y) < LABEL.height + LABEL.gap;

/** Whether one label's leader runs under another's box. */
function crosses({ x, y, anchor }, box) {
  return [0, 0.2, 0.4, 0.6, 0.8].some(
    (share) =>
      Math.abs(mix(anchor[0], x, share) - box.x) < box.width / 2 &&
      Math.abs(mix(anchor[1], y, share) - box.y) < LABEL.height / 2,
  );
}

class Labels {
  constructor(panel) {
    Object.assign(this, { panel, coverage: new Coverage(), placed: [] });
  }

  /** The codes whose organs are in the picture. Of very many, an even sample. */
  inView(choice) {
    const { plants, view, width, height } = this.panel;
    const all = [...plants[0].labels(choice)]
      .map((each) => ({ ...each, anchor: view.project(each.point) }))
      .filter(({ anchor: [x, y] }) => Math.abs(x) < width / 2 && Math.abs(y) < height / 2);
    if (all.length <= MOST_LABELS) return all;
    // The golden ratio shuffles the tracks in the same way on every frame.
    const rank = ({ label }) => (label.track * 0.6180339887) % 1;
    return all.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_TRIED);
  }

  /** The best free box for a code, if there is one. `before` is its place in the last picture. */
  bestBox({ text, anchor: [x, y] }, before) {
    const { context, view, width, height } = this.panel;
    const [baseX, baseY] = view.project(this.panel.plants[0].stored.places[0].slice(12, 15));
    const outward = Math.atan2(y - baseY - 1, x - baseX);
    const boxWidth = context.measureText(text).width + 2 * LABEL.padding;
    let best = null;
    for (const place of PLACES) {
      const box = {
        x: x + Math.cos(outward + place.turn) * (place.leader + boxWidth / 2),
        y: y + Math.sin(outward + place.turn) * (place.leader + LABEL.height / 2),
        width: boxWidth,
        anchor: [x, y],
      };
      const inside =
        2 * Math.abs(box.x) + boxWidth < width && 2 * Math.abs(box.y) + LABEL.height < height;
      if (!inside || this.placed.some((other) => overlaps(box, other))) continue;
      const crossings = this.placed.filter((other) => crosses(box, other) || crosses(other, box));
      const cost =
        COST.crossing * crossings.length +
        place.leader +
        COST.radian * Math.abs(place.turn) +
        COST.coveringPlant * this.coverage.under(box) +
        (place === before ? 0 : COST.moving);
      if (!best || cost < best.cost) best = { ...box, place, cost };
    }
    return best;
  }

  /** A code that finds no room is left out, until a zoom makes some. */
  layOut(choice, picture) {
    const { context, width, height } = this.panel;
    const before = new Map(this.placed.map(({ label, place }) => [label, place]));
    const codes = this.inView(choice);
    this.placed = [];
    if (codes.length) this.coverage.update(picture, width, height);
    context.font = LABEL.font;
    for (const code of codes) {
      const box = this.placed.length < MOST_LABELS && this.bestBox(code, before.get(code.label));
      if (box) this.placed.push({ ...code, ...box });
    }
  }

  draw(choice, picture) {
    const { context } = this.panel;
    this.layOut(choice, picture);
    Object.assign(context, { strokeStyle: "#59635d", fillStyle: "#1d2420", lineWidth: 1 });
    for (const { x, y, anchor } of this.placed) {
      context.beginPath();
      context.arc(...anchor, 1.5, 0, 2 * Math.PI);
      context.fill();
      context.moveTo(...anchor);
      context.lineTo(x, y);
      context.stroke();
    }
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
    for (const { x, y, width, text } of this.placed) {
      context.fillStyle = "#fff";
      context.fillRect(x - width / 2, y - LABEL.height / 2, width, LABEL.height);
      context.fillStyle = "#1d2420";
      context.fillText(text, x, y + 1);
    }
  }
}
