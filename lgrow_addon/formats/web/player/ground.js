// The ground is a block that is painted behind the plants, so that roots show against it.

const GROUND = { margin: 1.04, sides: 96, thickness: 0.015 };

function fillPolygon(context, points, colour) {
  context.beginPath();
  points.forEach((point) => context.lineTo(...point));
  context.fillStyle = colour;
  context.fill();
}

/** A colour `#rrggbb`, mixed with a grey from 0 to 255. */
function mixWithGrey(code, grey, share) {
  const channels = code.match(/\w\w/g).map((byte) => mix(parseInt(byte, 16), grey, share));
  return `rgb(${channels.map(Math.round)})`;
}

/** The edge of a panel's ground: a plot's rectangle, or else a circle. */
function groundEdge(panel, radius) {
  const [[left, front], [right, back]] = [panel.grown.low, panel.grown.high];
  if (panel.stored.plot)
    return [
      [left, front],
      [right, front],
      [right, back],
      [left, back],
    ];
  return Array.from({ length: GROUND.sides }, (_, side) => {
    const angle = (2 * Math.PI * side) / GROUND.sides;
    return [
      (left + right) / 2 + radius * Math.cos(angle),
      (front + back) / 2 + radius * Math.sin(angle),
    ];
  });
}

/** `grown` is the outline that all panels share, so that their grounds are of one size. */
function drawGround(panel, grown) {
  const { context, view } = panel;
  const { ground, rooted } = panel.stored;
  const depth = GROUND.thickness * grown.radius - (rooted ? GROUND.margin * grown.bottom : 0);
  const edge = groundEdge(panel, GROUND.margin * grown.radius);
  const [top, bottom] = [0, -depth].map((z) => edge.map((point) => view.project([...point, z])));
  const across = top.map(([x]) => x);
  const [left, right] = [Math.min(...across), Math.max(...across)].map((x) => across.indexOf(x));
  const side = rooted ? ground : mixWithGrey(ground, 0, 0.16);
  fillPolygon(context, bottom, side);
  fillPolygon(context, [top[left], top[right], bottom[right], bottom[left]], side);
  Object.assign(context, { strokeStyle: side, lineWidth: 1 });
  context.stroke(); // which closes the seam between those two
  fillPolygon(context, top, rooted ? mixWithGrey(ground, 255, 0.12) : ground);
}
