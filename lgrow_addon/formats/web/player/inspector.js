// The chosen organ, and its row of `lgrow measure`.

const element = (id) => document.getElementById(id);

/** The rows that measurements.py stores for a plant. Each column is read when first needed. */
class Measurements {
  constructor(archive, stored) {
    const readAll = (columns) =>
      Object.entries(columns).map(([name, array]) => [
        name,
        archive.read(array, Float64Array),
        array.words,
      ]);
    this.days = stored.days;
    this.first = archive.read(stored.first, Uint32Array);
    this.firstRow = runStarts(archive.read(stored.count, Uint32Array));
    this.fixed = readAll(stored.fixed);
    this.daily = readAll(stored.daily);
  }

  /** An organ's columns on the stored day of its life that is nearest to `day`, if it has one. */
  row(organ, day) {
    const cells = (columns, row) =>
      Object.fromEntries(
        columns.map(([name, values, words]) => [name, words ? words[values[row]] : values[row]]),
      );
    const count = this.firstRow[organ + 1] - this.firstRow[organ];
    const days = this.days.slice(this.first[organ], this.first[organ] + count);
    if (!count) return cells(this.fixed, organ);
    const distances = days.map((each) => Math.abs(each - day));
    const nearest = distances.indexOf(Math.min(...distances));
    return {
      day: days[nearest],
      ...cells(this.fixed, organ),
      ...cells(this.daily, this.firstRow[organ] + nearest),
    };
  }
}

/** Pairs of a name and a text, for those values that an organ has. */
function describeRow(row) {
  const number = (value, decimals) =>
    String(Number(value.toFixed(decimals))).replace("-", "\u2212");
  const size = (value, unit) =>
    Number.isFinite(value) && `${number(value, value < 1 ? 3 : 2)} ${unit}`;
  const point = (prefix) => {
    const values = [..."xyz"].map((axis) => row[`${prefix}${axis}_mm`]);
    return values.every(Number.isFinite) && values.map((value) => number(value, 1)).join(", ");
  };
  return [
    ["Length", size(row.length_mm, "mm")],
    ["Width", size(row.width_mm, "mm")],
    ["Area", size(row.area_mm2, "mm\u00b2")],
    [
      "Age",
      Number.isFinite(row.age_days) &&
        `${number(row.age_days, 2)} ${row.age_days === 1 ? "day" : "days"}`,
    ],
    ["Stage", Number.isFinite(row.stage) && number(row.stage, 2)],
    ["Estimated", row.estimated],
    ["Base, mm", point("")],
    ["Tip, mm", point("tip_")],
    ["Order", String(row.order)],
    ["Rank", String(row.rank)],
    ["Part", String(row.part)],
    ["Id", String(row.id)],
    ["Parent's id", row.parent > 0 && String(row.parent)],
    ["Name in the file", row.label],
    ["Plant in the file", row.plant > 0 && String(row.plant)],
  ].filter(([, text]) => text);
}

class Inspector {
  constructor(archive, panels) {
    Object.assign(this, { archive, panels, chosen: null, measurements: new Map() });
  }

  /** Choose the next organ that shows, or with -1 the previous, going on from plant to plant. */
  step(direction) {
    const shown = this.panels.flatMap((panel) =>
      panel.plants.flatMap((plant) => {
        const isChosen = (organ) => plant === this.chosen?.plant && organ === this.chosen.organ;
        const copy = plant === this.chosen?.plant ? this.chosen.copy : 0;
        const organs = [...plant.appears.keys()].filter(
          (organ) => plant.shows(organ) || isChosen(organ),
        );
        return organs.map((organ) => ({ panel, plant, copy, organ, current: isChosen(organ) }));
      }),
    );
    const current = shown.findIndex((each) => each.current);
    const next = current < 0 ? Math.min(direction, 0) : current + direction;
    this.chosen = shown.at(next % shown.length) ?? null;
  }

  row() {
    const { plant, organ } = this.chosen;
    if (!this.measurements.has(plant)) {
      this.measurements.set(plant, new Measurements(this.archive, plant.stored.measurements));
    }
    return this.measurements.get(plant).row(organ, plant.day);
  }

  /** Which day the values are of, and whether that is another than the one shown. */
  describeDay(row) {
    const { panel, plant, organ } = this.chosen;
    const { calendar } = panel.stored;
    if (row.day === undefined) {
      return [
        row.kind === "apex"
          ? "An apex is not measured."
          : "It lives on no day that this page stores.",
        false,
      ];
    }
    if (calendar === "none") return ["", false];
    const own = plant.stored.delay ? "its " : "";
    const number = `day ${Number(row.day.toFixed(4))}`;
    const day =
      own + (calendar === "date" ? `${dayCaption(calendar, row.day)} (${number})` : number);
    if (Math.abs(row.day - plant.day) < 1e-5) return [`On ${day}`, false];
    return [
      `${plant.shows(organ) ? "" : "Not present now. "}On ${day}, the nearest day stored`,
      true,
    ];
  }

  describePlant() {
    const { panel, plant } = this.chosen;
    const { seed, delay } = plant.stored;
    const parts = [`${panel.title} ${panel.caveat}`.trim()];
    if (seed !== null) parts.push(`seed ${seed}`);
    if (delay) parts.push(`${Number(delay.toFixed(2))} days late`);
    return parts.join(", ");
  }

  show() {
    element("organ").hidden = !this.chosen;
    element("guide").hidden = Boolean(this.chosen);
    if (!this.chosen) return;
    const row = this.row();
    const name =
      `${row.kind[0].toUpperCase()}${row.kind.slice(1).replaceAll("_", " ")} ${row.code}`.trim();
    // A screen reader speaks the name whenever it is set.
    if (element("organ-name").textContent !== name) element("organ-name").textContent = name;
    element("organ-plant").textContent = this.describePlant();
    const [day, otherDay] = this.describeDay(row);
    element("organ-day").textContent = day;
    element("organ-day").classList.toggle("other-day", otherDay);
    const cell = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
    const cells = describeRow(row).flatMap(([term, text]) => [cell("dt", term), cell("dd", text)]);
    element("organ-values").replaceChildren(...cells);
  }
}
