// The 3D viewer of the reports and the designer. It draws the scenes of viewer.py with WebGL 2.

const VERTEX_SHADER = `#version 300 es
  uniform mat4 lens, model;
  layout(location = 0) in vec3 vertex;
  out vec3 own, seen;
  void main() {
    own = vertex;
    seen = (model * vec4(vertex, 1)).xyz;
    gl_Position = lens * vec4(seen, 1);
  }`;
// Faces are shaded flat, by the sky, a lamp at the upper left of the eye, and a weaker one at its right.
const FRAGMENT_SHADER = `#version 300 es
  precision highp float;
  uniform vec4 color;
  uniform float chequer;
  in vec3 own, seen;
  out vec4 pixel;
  const vec3 LAMP = vec3(-0.45, 0.65, 0.61), FILL = vec3(0.6, 0, 0.8);
  void main() {
    vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
    float light = 0.5 + 0.12 * normal.y + 0.45 * max(dot(normal, LAMP), 0.0) + 0.15 * max(dot(normal, FILL), 0.0);
    float gloss = 0.18 * pow(max(dot(normal, normalize(LAMP - normalize(seen))), 0.0), 24.0);
    if (chequer > 0.0) light *= 1.0 - 0.06 * mod(dot(floor(own.xy / chequer + 0.01), vec2(1)), 2.0);
    pixel = vec4(min(color.rgb * light + gloss, 1.0), 1) * color.a;
  }`;
// All 16 numbers make it a 3D matrix. A browser takes the default for a 2D one, and then refuses rounding errors in Z.
const IDENTITY = new DOMMatrix([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
const POSE = 7; // numbers for each frame of a body: a position and a quaternion
const SHEER = 0.22; // the opacity of a cover
const DISTANCE = 2; // from the eye to the focus, in sizes of the scene
const NEAREST = 0.5; // that is drawn, in the same unit
const WIDER = 1.15; // how much wider than high a scene is taken to look
const DEGREES_PER_PIXEL = 0.4;
const ZOOM_PER_PIXEL = 0.0015;

/** The user's changes to the way in which a scene is first seen. Viewers that share a camera move together. */
export class Camera extends EventTarget {
  constructor() {
    super();
    this.reset();
  }

  /** Angles are degrees, and shifts are in sizes of the scene. */
  reset() {
    this.move({ azimuth: 0, elevation: 0, zoom: 1, right: 0, up: 0 });
  }

  move(changes) {
    Object.assign(this, changes).dispatchEvent(new Event("move"));
  }
}

/** Draws one scene at a time on a canvas. Dragging orbits, or pans with Shift or the right button. */
export class Viewer {
  constructor(canvas, camera = new Camera()) {
    Object.assign(this, { canvas, camera, gl: canvas.getContext("webgl2"), meshes: new Map(), seconds: 0 });
    if (!this.gl) {
      canvas.replaceWith(Object.assign(document.createElement("p"), { textContent: "The 3D view needs WebGL 2." }));
      return;
    }
    this.uniforms = compile(this.gl);
    onGestures(canvas, {
      drag: (across, down, event) => (event.shiftKey || event.buttons > 1 ? this.pan(across, down) : this.orbit(across, down)),
      zoom: (factor) => camera.move({ zoom: camera.zoom * factor }),
      reset: () => camera.reset(),
    });
    canvas.oncontextmenu = (event) => event.preventDefault();
    camera.addEventListener("move", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  orbit(across, down) {
    const { azimuth, elevation } = this.camera;
    this.camera.move({ azimuth: azimuth - DEGREES_PER_PIXEL * across, elevation: elevation + DEGREES_PER_PIXEL * down });
  }

  pan(across, down) {
    const { right, up, zoom } = this.camera;
    const pixels = zoom * Math.min(this.canvas.clientWidth, WIDER * this.canvas.clientHeight);
    this.camera.move({ right: right + across / pixels, up: up - down / pixels });
  }

  /** Replaces the scene, whose items name their `meshes` by number. The camera stays where it is. */
  show(scene, meshes) {
    if (!this.gl) return;
    for (const mesh of this.meshes.values()) for (const buffer of Object.values(mesh)) this.gl.deleteBuffer(buffer);
    const used = new Set(scene.bodies.flatMap((body) => body.items.map((item) => item.mesh)));
    this.meshes = new Map([...used].map((number) => [number, upload(this.gl, meshes[number])]));
    const bodies = scene.bodies.map((body) => ({ ...body, poses: floatsOf(body.poses) }));
    this.scene = { ...scene, bodies, focus: floatsOf(scene.focus) };
    this.draw();
  }

  /** Draws the scene as it is at this time, or else at the same time as before. It does so once for each paint. */
  draw(seconds = this.seconds) {
    this.seconds = seconds;
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      if (this.scene) this.paint();
    });
  }

  paint() {
    const { gl, canvas, scene } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix4fv(this.uniforms.lens, false, lensOf(this.camera.zoom, width, height));
    const frame = this.seconds * scene.frame_rate;
    const view = viewOf(scene, this.camera, rowAt(scene.focus, 3, frame));
    const placed = scene.bodies.flatMap((body) => {
      const pose = view.multiply(poseOf(body, frame));
      return body.items.map((item) => [item, pose.multiply(new DOMMatrix(item.matrix))]);
    });
    for (const [item, matrix] of placed) if (!item.is_sheer) this.paintItem(item, matrix);
    gl.depthMask(false); // covers come last, and hide nothing
    for (const [item, matrix] of placed) if (item.is_sheer) this.paintItem(item, matrix);
  }

  paintItem(item, matrix) {
    const { gl, uniforms } = this;
    const { vertices, faces } = this.meshes.get(item.mesh);
    const channels = item.color.match(/\w\w/g).map((digits) => parseInt(digits, 16) / 255);
    gl.uniformMatrix4fv(uniforms.model, false, matrix.toFloat32Array());
    gl.uniform4f(uniforms.color, ...channels, item.is_sheer ? SHEER : 1);
    gl.uniform1f(uniforms.chequer, item.is_backdrop ? this.scene.chequer : 0);
    gl.bindBuffer(gl.ARRAY_BUFFER, vertices);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, faces);
    gl.drawElements(gl.TRIANGLES, faces.count, gl.UNSIGNED_INT, 0);
  }
}

/** The place in a loop of so many `seconds`, from 0 to 1. It has a button and a slider, and calls `draw` as it moves. */
export class Clock {
  phase = 0;
  seconds = 8;
  speed = 1;

  constructor(button, slider, draw) {
    let isPlaying, lastTime;
    const play = (wanted) => {
      isPlaying = wanted;
      button.textContent = wanted ? "Pause" : "Play";
    };
    const tick = (time) => {
      if (isPlaying) this.go((this.phase + (this.speed * (time - (lastTime ?? time))) / 1000 / this.seconds) % 1);
      lastTime = time;
      requestAnimationFrame(tick);
    };
    this.go = (phase) => {
      this.phase = slider.value = phase;
      draw(this);
    };
    button.onclick = () => play(!isPlaying);
    slider.oninput = () => {
      play(false);
      this.go(slider.valueAsNumber);
    };
    play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    requestAnimationFrame(tick);
  }
}

/** Reports a drag in pixels, a zoom by the wheel or by two fingers as a factor, and a double click, on a view. */
export function onGestures(view, { drag, zoom, reset }) {
  const pointers = new Map(); // the last event of each that is down
  const apart = (first, second) => Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY) || 1;
  view.onpointerdown = (event) => {
    view.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  };
  view.onpointerup = view.onpointercancel = (event) => pointers.delete(event.pointerId);
  view.onpointermove = (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((each) => each !== before);
    pointers.set(event.pointerId, event);
    if (other) zoom(apart(event, other) / apart(before, other), event);
    else drag(event.clientX - before.clientX, event.clientY - before.clientY, event);
  };
  view.onwheel = (event) => {
    event.preventDefault();
    zoom(Math.exp(-ZOOM_PER_PIXEL * event.deltaY), event);
  };
  view.ondblclick = reset;
}

/** The row of `size` numbers at a frame that need not be whole, from a flat list of rows. The last row lasts. */
export function rowAt(rows, size, frame) {
  const last = rows.length / size - 1;
  const [before, after] = [Math.floor(frame), Math.ceil(frame)].map((row) => size * Math.min(row, last));
  const share = frame % 1;
  return Array.from({ length: size }, (_, k) => (1 - share) * rows[before + k] + share * rows[after + k]);
}

function poseOf({ poses, period }, frame) {
  const [x, y, z, i, j, k, real] = rowAt(poses, POSE, frame);
  const degrees = (360 / Math.PI) * Math.atan2(Math.hypot(i, j, k), real);
  return IDENTITY.translate(period ? x % period : x, y, z).rotateAxisAngle(i, j, k, degrees);
}

/** From the scene to the eye's frame, whose unit is the scene's size. */
function viewOf({ view, size }, camera, focus) {
  return IDENTITY.translate(camera.right, camera.up, -DISTANCE)
    .scale3d(1 / size)
    .rotateAxisAngle(1, 0, 0, view.elevation + camera.elevation)
    .rotateAxisAngle(0, 1, 0, -view.azimuth - camera.azimuth)
    .rotateAxisAngle(1, 0, 0, view.up === "z" ? -90 : 0)
    .translate(...focus.map((coordinate) => -coordinate));
}

/** A perspective with no far limit. At a zoom of 1, the scene's size fills the view at the focus. */
function lensOf(zoom, width, height) {
  const focal = 2 * DISTANCE * zoom * Math.min(width, WIDER * height);
  return [focal / width, 0, 0, 0, 0, focal / height, 0, 0, 0, 0, -1, -1, 0, 0, -2 * NEAREST, 0];
}

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

function floatsOf(base64) {
  return new Float32Array(bytesOf(base64).buffer);
}

/** A mesh's buffers, each with its count of numbers. */
function upload(gl, { vertices, faces }) {
  function bufferOf(target, base64) {
    const [buffer, bytes] = [gl.createBuffer(), bytesOf(base64)];
    gl.bindBuffer(target, buffer);
    gl.bufferData(target, bytes, gl.STATIC_DRAW);
    return Object.assign(buffer, { count: bytes.length / Uint32Array.BYTES_PER_ELEMENT });
  }
  return { vertices: bufferOf(gl.ARRAY_BUFFER, vertices), faces: bufferOf(gl.ELEMENT_ARRAY_BUFFER, faces) };
}

/** Sets up the one program, and returns its uniforms by name. */
function compile(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.enableVertexAttribArray(0);
  for (const feature of [gl.DEPTH_TEST, gl.CULL_FACE, gl.BLEND]) gl.enable(feature);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  const names = ["lens", "model", "color", "chequer"];
  return Object.fromEntries(names.map((name) => [name, gl.getUniformLocation(program, name)]));
}
