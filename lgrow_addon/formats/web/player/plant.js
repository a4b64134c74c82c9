// One individual: its tracks' poses on a day, and which of its organs show then.

// A pose is three texels: position and length scale, rotation, then colour and width scale.
const POSE = { position: 0, along: 3, rotation: 4, colour: 8, across: 11, size: 12 };
const POSES_PER_ROW = 512;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const mix = (from, to, share) => from + (to - from) * share;

/** Interpolate between two quaternions (w, x, y, z) of an array, the short way round. */
function slerp(quaternions, from, to, share, target, at) {
  let cosine = 0;
  for (let i = 0; i < 4; i++) cosine += quaternions[4 * from + i] * quaternions[4 * to + i];
  let early = 1 - share;
  let late = share;
  if (Math.abs(cosine) < 0.999) {
    const angle = Math.acos(Math.abs(cosine));
    early = Math.sin(early * angle);
    late = Math.sin(late * angle);
  }
  if (cosine < 0) late = -late;
  let square = 0;
  for (let i = 0; i < 4; i++) {
    target[at + i] = early * quaternions[4 * from + i] + late * quaternions[4 * to + i];
    square += target[at + i] ** 2;
  }
  for (let i = 0; i < 4; i++) target[at + i] /= Math.sqrt(square);
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

class Plant {
  constructor(archive, stored) {
    const { tracks, organs, vertices } = stored;
    this.stored = stored;
    this.node = archive.read(tracks.node, Int32Array);
    this.firstKey = runStarts(archive.read(tracks.keys, Uint32Array));
    this.keys = {
      day: archive.read(tracks.day, Float64Array),
      position: archive.read(tracks.position),
      rotation: archive.read(tracks.rotation),
      scale: archive.read(tracks.scale),
      colour: archive.read(tracks.colour),
    };
    this.vertices = Object.fromEntries(
      Object.entries(vertices).map(([name, array]) => [name, archive.read(array)]),
    );
    this.triangles = archive.read(stored.triangles, Uint32Array);
    this.firstTriangle = runStarts(archive.read(organs.triangles, Uint32Array));
    this.appears = archive.read(organs.appears, Float64Array);
    this.vanishes = archive.read(organs.vanishes, Float64Array);
    const rows = Math.max(Math.ceil(this.node.length / POSES_PER_ROW), 1);
    this.poses = new Float32Array(rows * POSES_PER_ROW * POSE.size);
    this.day = NaN;
  }

  /** Pose it for the age of its panel. */
  setAge(age) {
    const day = clamp(age - this.stored.delay, 0, this.stored.lastDay);
    if (day === this.day) return;
    this.day = day;
    // A node's track comes before those of the organs that it carries.
    for (let track = 0; track < this.node.length; track++) this.poseTrack(track);
  }

  poseTrack(track) {
    const { day, position, rotation, scale, colour } = this.keys;
    let from = this.firstKey[track];
    let to = this.firstKey[track + 1] - 1;
    while (to - from > 1) {
      const middle = (from + to) >> 1;
      if (day[middle] <= this.day) from = middle;
      else to = middle;
    }
    const span = day[to] - day[from];
    const share = span > 0 ? clamp((this.day - day[from]) / span, 0, 1) : 0;
    const { poses } = this;
    const at = track * POSE.size;
    const node = this.node[track];
    for (let i = 0; i < 3; i++) {
      const origin = node < 0 ? 0 : poses[node * POSE.size + POSE.position + i];
      poses[at + POSE.position + i] =
        origin + mix(position[3 * from + i], position[3 * to + i], share);
      poses[at + POSE.colour + i] = mix(colour[3 * from + i], colour[3 * to + i], share);
    }
    poses[at + POSE.along] = mix(scale[2 * from], scale[2 * to], share);
    poses[at + POSE.across] = mix(scale[2 * from + 1], scale[2 * to + 1], share);
    slerp(rotation, from, to, share, poses, at + POSE.rotation);
  }

  shows(organ) {
    const drawn = this.firstTriangle[organ] < this.firstTriangle[organ + 1];
    return drawn && this.appears[organ] < this.day && this.day < this.vanishes[organ];
  }

  cornersOf(organ) {
    return this.triangles.subarray(
      3 * this.firstTriangle[organ],
      3 * this.firstTriangle[organ + 1],
    );
  }

  /** The corners of all the triangles that show. */
  shownCorners() {
    this.corners ??= new Uint32Array(this.triangles.length);
    let count = 0;
    for (let organ = 0; organ < this.appears.length; organ++) {
      if (!this.shows(organ)) continue;
      const own = this.cornersOf(organ);
      this.corners.set(own, count);
      count += own.length;
    }
    return this.corners.subarray(0, count);
  }

  /** Where a point in a track's coordinates is, on one of the plant's copies. */
  place(track, point, copy = 0) {
    const pose = this.poses.subarray(track * POSE.size);
    const [w, ...axis] = pose.subarray(POSE.rotation, POSE.rotation + 4);
    const arm = point.map((value, i) => value * pose[i ? POSE.across : POSE.along]);
    const turned = cross(
      axis,
      cross(axis, arm).map((value, i) => value + w * arm[i]),
    );
    const own = arm.map((value, i) => pose[POSE.position + i] + value + 2 * turned[i]);
    const matrix = this.stored.places[copy];
    return own.map((_, i) => dot(own, [matrix[i], matrix[4 + i], matrix[8 + i]]) + matrix[12 + i]);
  }

  placeVertex(vertex, copy) {
    const { track, local } = this.vertices;
    return this.place(track[vertex], [...local.subarray(3 * vertex, 3 * vertex + 3)], copy);
  }

  /** The codes that stand now, each with the point that it names. */
  *labels(choice) {
    const day = this.day + 1e-6; // an organ that is born on a day counts on that day
    for (const label of this.stored.labels[choice] ?? []) {
      const current = day < label.until && label.texts.findLast(([since]) => since <= day);
      if (current) yield { label, text: current[1], point: this.place(label.track, label.point) };
    }
  }
}
