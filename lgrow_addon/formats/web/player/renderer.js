// Draw plants with WebGL 2, in LGrow's flat look, and find the organ at a point.

const ATTRIBUTES = ["local", "normal", "brightness", "paint", "track", "organ", "swept"];
const LEAST_RADIUS_PIXELS = 0.4; // of a root or a twig, which would otherwise break up

const VERTEX_SHADER = `#version 300 es
  in vec3 local, normal, paint;
  in float brightness, track, organ, swept;
  uniform highp sampler2D poses;
  uniform mat4 place, view;
  uniform float leastRadius, chosen;
  out vec3 world, colour;
  flat out highp uint organRow;

  const vec3 SUN = vec3(-0.42, -0.48, 0.77);
  const float AMBIENT = 0.45, DIRECT = 0.68, TRANSLUCENCY = 0.55;
  const vec3 HIGHLIGHT = vec3(1.0, 0.13, 0.35);

  vec4 poseTexel(int part) {
    int index = int(track);
    return texelFetch(poses, ivec2(index % ${POSES_PER_ROW} * 3 + part, index / ${POSES_PER_ROW}), 0);
  }

  vec3 rotate(vec4 quaternion, vec3 arm) {
    return arm + 2.0 * cross(quaternion.yzw, cross(quaternion.yzw, arm) + quaternion.x * arm);
  }

  void main() {
    vec4 position = poseTexel(0), rotation = poseTexel(1), tint = poseTexel(2);
    vec3 scale = vec3(position.w, tint.w, tint.w);
    if (swept > 0.5 && tint.w > 0.0) scale = max(scale, leastRadius);
    world = (place * vec4(position.xyz + rotate(rotation, local * scale), 1.0)).xyz;
    gl_Position = view * vec4(world, 1.0);

    float cosine = dot(mat3(place) * rotate(rotation, normal), SUN);
    vec3 unlit = tint.rgb * brightness + paint;
    if (organ == chosen) unlit = mix(unlit, HIGHLIGHT, 0.85);
    colour = unlit * (AMBIENT + DIRECT * max(cosine, -TRANSLUCENCY * cosine));
    organRow = uint(organ);
  }`;

const COLOUR_SHADER = `#version 300 es
  precision highp float;
  in vec3 colour;
  out vec4 sRGB;

  void main() {
    vec3 light = clamp(colour, 0.0, 1.0);
    vec3 curved = 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055;
    sRGB = vec4(mix(12.92 * light, curved, step(0.0031308, light)), 1.0);
  }`;

const PICKING_SHADER = `#version 300 es
  flat in highp uint organRow;
  uniform highp uvec2 plantAndCopy;
  out highp uvec4 found;

  void main() {
    found = uvec4(plantAndCopy, organRow, 1);
  }`;

function linkProgram(gl, fragmentShader) {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX_SHADER],
    [gl.FRAGMENT_SHADER, fragmentShader],
  ]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  ATTRIBUTES.forEach((name, location) => gl.bindAttribLocation(program, location, name));
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
    throw new Error(gl.getProgramInfoLog(program));
  }
  return program;
}

/** A plant's mesh and poses on the graphics card. */
class PlantBuffers {
  constructor(gl, plant) {
    Object.assign(this, { gl, plant, day: NaN, corners: 0 });
    gl.bindVertexArray((this.vertexArray = gl.createVertexArray()));
    ATTRIBUTES.forEach((name, location) => {
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, plant.vertices[name], gl.STATIC_DRAW);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, plant.stored.vertices[name].width, gl.FLOAT, false, 0, 0);
    });
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bindTexture(gl.TEXTURE_2D, (this.texture = gl.createTexture()));
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  }

  /** Make these the buffers that are drawn, and bring them to the plant's day. */
  bind() {
    const { gl, plant } = this;
    gl.bindVertexArray(this.vertexArray);
    gl.bindTexture(gl.TEXTURE_2D, this.texture);
    if (this.day === plant.day) return;
    const rows = plant.poses.length / (POSES_PER_ROW * POSE.size);
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGBA32F,
      3 * POSES_PER_ROW,
      rows,
      0,
      gl.RGBA,
      gl.FLOAT,
      plant.poses,
    );
    const corners = plant.shownCorners();
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, corners, gl.DYNAMIC_DRAW);
    Object.assign(this, { day: plant.day, corners: corners.length });
  }
}

/** A browser allows few WebGL contexts, so one draws every panel in turn. */
class Renderer {
  constructor(gl) {
    this.gl = gl;
    this.colouring = linkProgram(gl, COLOUR_SHADER);
    this.picking = linkProgram(gl, PICKING_SHADER);
    this.buffers = new Map();
    gl.enable(gl.DEPTH_TEST);
  }

  drawPlants(program, panel, width, height, chosen) {
    const { gl } = this;
    const [view, leastRadius, place, chosenOrgan, plantAndCopy] = [
      "view",
      "leastRadius",
      "place",
      "chosen",
      "plantAndCopy",
    ].map((name) => gl.getUniformLocation(program, name));
    gl.useProgram(program);
    gl.viewport(0, 0, width, height);
    gl.uniformMatrix4fv(view, false, panel.view.matrix(panel.width, panel.height, panel.grown));
    gl.uniform1f(leastRadius, LEAST_RADIUS_PIXELS * panel.view.mmPerPixel);
    panel.plants.forEach((plant, index) => {
      if (!this.buffers.has(plant)) this.buffers.set(plant, new PlantBuffers(gl, plant));
      const buffers = this.buffers.get(plant);
      buffers.bind();
      if (!buffers.corners) return;
      plant.stored.places.forEach((matrix, copy) => {
        gl.uniformMatrix4fv(place, false, matrix);
        gl.uniform1f(
          chosenOrgan,
          chosen?.plant === plant && chosen.copy === copy ? chosen.organ : -1,
        );
        gl.uniform2ui(plantAndCopy, index, copy);
        gl.drawElements(gl.TRIANGLES, buffers.corners, gl.UNSIGNED_INT, 0);
      });
    });
  }

  /** A canvas that shows a panel's plants, on a clear background. */
  draw(panel, chosen) {
    const { gl } = this;
    const { width, height } = panel.canvas;
    if (gl.canvas.width !== width || gl.canvas.height !== height)
      Object.assign(gl.canvas, { width, height });
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    this.drawPlants(this.colouring, panel, width, height, chosen);
    return gl.canvas;
  }

  /** For each pixel of a panel, from the bottom row up: its plant, copy and organ, and 1 if any. */
  organPixels(panel, width, height) {
    const { gl } = this;
    const framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    const layers = [
      [gl.RGBA32UI, gl.COLOR_ATTACHMENT0],
      [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT],
    ];
    const renderbuffers = layers.map(([format, attachment]) => {
      const renderbuffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, width, height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, renderbuffer);
      return renderbuffer;
    });
    gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0]);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    this.drawPlants(this.picking, panel, width, height, null);
    const pixels = new Uint32Array(4 * width * height);
    gl.readPixels(0, 0, width, height, gl.RGBA_INTEGER, gl.UNSIGNED_INT, pixels);
    gl.deleteFramebuffer(framebuffer);
    renderbuffers.forEach((each) => gl.deleteRenderbuffer(each));
    return pixels;
  }

  /** The organ that is nearest to a pixel of a panel and within `reach` pixels of it, or null. */
  pick(panel, x, y, reach) {
    const [width, height] = [Math.round(panel.width), Math.round(panel.height)];
    const pixels = this.organPixels(panel, width, height);
    let nearest = null;
    for (let at = 0; at < width * height; at++) {
      if (!pixels[4 * at + 3]) continue;
      const distance = Math.hypot(
        (at % width) + 0.5 - x,
        height - Math.floor(at / width) - 0.5 - y,
      );
      if (distance >= reach) continue;
      const [plant, copy, organ] = pixels.subarray(4 * at);
      nearest = { panel, plant: panel.plants[plant], copy, organ };
      reach = distance;
    }
    return nearest;
  }
}
