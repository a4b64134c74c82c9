// The orthographic camera that all panels share, so that one scale bar is true for them all.

// In degrees. At an azimuth of 0 the camera looks along +Y, as in LGrow's films.
const VIEWS = {
  side: { azimuth: 0, elevation: 0 },
  oblique: { azimuth: 20, elevation: 20 },
  overhead: { azimuth: 0, elevation: 90 },
};
const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 200];
const MARGIN = 1.08;
const HEADROOM_PIXELS = 24; // for the codes above a plant
// At 1 a plant would always fill its panel, and so would hardly seem to grow.
const FOLLOWING = 0.8;
const LEAST_SHARE = 0.03; // of the grown plant's size, below which the camera comes no closer

/** A panel's bounds, a share of the way through its frames. */
function boundsAt(samples, share) {
  const place = share * (samples.length - 1);
  const [from, to] = [samples[Math.floor(place)], samples[Math.ceil(place)]];
  const between = (name) => from[name].map((value, i) => mix(value, to[name][i], place % 1));
  return Object.fromEntries(Object.keys(from).map((name) => [name, between(name)]));
}

/** A shape that would hold any one of several panels' plants, however they were turned. */
function sharedOutline(bounds) {
  const radii = bounds.flatMap((each) => each.radii);
  const heights = bounds.flatMap((each) => each.heights);
  const bottom = Math.min(...bounds.map((each) => each.low[2]));
  return { radii, heights, bottom, radius: Math.max(...radii, 0.01), top: Math.max(...heights) };
}

class Camera {
  constructor(view) {
    this.look(view);
  }

  look(view) {
    Object.assign(this, VIEWS[view], { zoom: 1 });
    this.shift = [0, 0, 0]; // of the point looked at, in panel heights before zooming
    this.fittedAxes = this.axes;
  }

  /** Whether the user has zoomed or panned, and so has chosen what to turn about. */
  get aimed() {
    return this.zoom !== 1 || this.shift.some(Boolean);
  }

  isAt(view) {
    return this.azimuth === VIEWS[view].azimuth && this.elevation === VIEWS[view].elevation;
  }

  /** The directions to the right, upward and toward the viewer. */
  get axes() {
    const [azimuth, elevation] = [this.azimuth, this.elevation].map(
      (each) => (each * Math.PI) / 180,
    );
    const right = [Math.cos(azimuth), Math.sin(azimuth), 0];
    const level = Math.cos(elevation);
    const toward = [right[1] * level, -right[0] * level, Math.sin(elevation)];
    return { right, up: cross(toward, right), toward };
  }

  orbit(rightDegrees, upDegrees) {
    this.azimuth += rightDegrees;
    this.elevation = clamp(this.elevation + upDegrees, 0, 90);
    if (!this.aimed) this.fittedAxes = this.axes;
  }

  /** Turn about the depth of a point from now on. The picture does not change. */
  pivotAt(point, view, height) {
    const nearer = dot(point, view.toward) - dot(view.target, view.toward);
    const share = nearer / (view.mmPerPixel * this.zoom * height);
    this.shift = this.shift.map((value, i) => value + share * view.toward[i]);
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

  /** How far below and above the plant's base an outline reaches in the picture. */
  reach({ radii, heights, radius, bottom }) {
    const { up, toward } = this.fittedAxes;
    const highest = Math.max(...radii.map((each, i) => each * toward[2] + heights[i] * up[2]));
    return [bottom * up[2] - radius * toward[2], highest];
  }

  /** The millimetres to a pixel at which an outline just fits a panel. */
  fit(outline, width, height) {
    const [lowest, highest] = this.reach(outline);
    const room = Math.max(height - HEADROOM_PIXELS, 1);
    return MARGIN * Math.max((2 * outline.radius) / width, (highest - lowest) / room);
  }

  /** A view for each panel, from their bounds now, their last outline, and their size in pixels. */
  frame(bounds, grown, width, height) {
    const { up } = this.fittedAxes;
    const outline = sharedOutline(bounds);
    const last = this.fit(grown, width, height);
    const share = Math.max(this.fit(outline, width, height) / last, LEAST_SHARE);
    const fitted = last * share ** FOLLOWING;
    const [lowest, highest] = this.reach(outline);
    const lift = (lowest + highest + HEADROOM_PIXELS * fitted) / 2;
    const middle = (outline.bottom + outline.top) / 2;
    const above = lift - middle * up[2];
    return bounds.map(({ low, high }) => {
      const centre = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, middle];
      const target = centre.map(
        (value, i) => value + above * up[i] + this.shift[i] * fitted * height,
      );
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
    return [0, 1, 2, 3].flatMap((column) => [
      ...rows.map((row) => row[column]),
      column === 3 ? 1 : 0,
    ]);
  }
}
