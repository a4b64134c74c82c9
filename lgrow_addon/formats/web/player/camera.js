// The orthographic camera that all panels share, so that one scale bar is true for them all.

// Degrees above the ground. With no turn, the camera looks along +Y, as in LGrow's films.
const VIEWS = { side: 0, oblique: 25, overhead: 90 };
const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 200];
const MARGIN = 1.1;
// At 1 a plant would always fill its panel, and so would hardly seem to grow.
const FOLLOWING = 0.7;
const LEAST_SHARE = 0.04; // of the grown plant's size, below which the camera comes no closer

/** A panel's bounds, a share of the way through its frames. */
function boundsAt(samples, share) {
  const place = share * (samples.length - 1);
  const [from, to] = [samples[Math.floor(place)], samples[Math.ceil(place)]];
  const between = (name) => from[name].map((value, i) => mix(value, to[name][i], place % 1));
  return { low: between("low"), high: between("high"), radius: mix(from.radius, to.radius, place % 1) };
}

/** An upright cylinder that would hold any one of several panels' plants. */
function sharedCylinder(bounds) {
  return {
    radius: Math.max(...bounds.map((each) => each.radius), 0.01),
    bottom: Math.min(...bounds.map((each) => each.low[2])),
    top: Math.max(...bounds.map((each) => each.high[2])),
  };
}

class Camera {
  constructor(view) {
    this.look(view);
  }

  look(view) {
    Object.assign(this, { azimuth: 0, elevation: VIEWS[view], zoom: 1 });
    this.shift = [0, 0, 0]; // of the point looked at, in panel heights before zooming
  }

  isAt(view) {
    return this.azimuth === 0 && this.elevation === VIEWS[view];
  }

  /** The directions to the right, upward and toward the viewer. */
  get axes() {
    const [azimuth, elevation] = [this.azimuth, this.elevation].map((each) => (each * Math.PI) / 180);
    const right = [Math.cos(azimuth), Math.sin(azimuth), 0];
    const level = Math.cos(elevation);
    const toward = [right[1] * level, -right[0] * level, Math.sin(elevation)];
    return { right, up: cross(toward, right), toward };
  }

  orbit(rightDegrees, upDegrees) {
    this.azimuth += rightDegrees;
    this.elevation = clamp(this.elevation + upDegrees, 0, 90);
  }

  /** Move the picture right and down, by shares of a panel's height. */
  pan(x, y) {
    const { right, up } = this.axes;
    this.shift = this.shift.map((value, i) => value + (y * up[i] - x * right[i]) / this.zoom);
  }

  /** Zoom about a point, which is right of and below the centre by shares of a panel's height. */
  zoomBy(factor, x = 0, y = 0) {
    this.pan(-x, -y);
    this.zoom = clamp(this.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
    this.pan(x, y);
  }

  /** The millimetres to a pixel at which a cylinder just fits a panel. */
  fit({ radius, bottom, top }, width, height) {
    const { up, toward } = this.axes;
    const tall = (top - bottom) * up[2] + 2 * radius * toward[2];
    return MARGIN * Math.max((2 * radius) / width, tall / height);
  }

  /** A view for each panel, from their bounds now and at the end, and their size in pixels. */
  frame(now, grown, width, height) {
    const cylinder = sharedCylinder(now);
    const last = this.fit(sharedCylinder(grown), width, height);
    const share = Math.max(this.fit(cylinder, width, height) / last, LEAST_SHARE);
    const fitted = last * share ** FOLLOWING;
    return now.map(({ low, high }) => {
      const centre = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (cylinder.bottom + cylinder.top) / 2];
      const target = centre.map((value, i) => value + this.shift[i] * fitted * height);
      return new View(this.axes, target, fitted / this.zoom);
    });
  }
}

/** What one panel sees. */
class View {
  constructor(axes, target, mmPerPixel) {
    Object.assign(this, axes, { target, mmPerPixel });
  }

  /** How many pixels right of and below the panel's centre a point is. */
  project(point) {
    const arm = point.map((value, i) => (value - this.target[i]) / this.mmPerPixel);
    return [dot(arm, this.right), -dot(arm, this.up)];
  }

  /** The matrix, by column, for a panel of some pixels and plants that lie within some bounds. */
  matrix(width, height, { low, high }) {
    const middle = low.map((value, i) => (value + high[i]) / 2);
    const depth = 2 * Math.hypot(...high.map((value, i) => value - low[i])) + 1;
    const rows = [
      [this.right, 2 / (width * this.mmPerPixel), this.target],
      [this.up, 2 / (height * this.mmPerPixel), this.target],
      [this.toward, -1 / depth, middle],
    ].map(([axis, scale, origin]) => [...axis, -dot(axis, origin)].map((value) => value * scale));
    return [0, 1, 2, 3].flatMap((column) => [...rows.map((row) => row[column]), column === 3 ? 1 : 0]);
  }
}
