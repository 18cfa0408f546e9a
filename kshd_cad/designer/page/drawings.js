// The moving plane drawings: teeth, soles and profiles.

import { byId, element, svgElement } from "./dom.js";
import { onGestures, rowAt } from "./viewer.js";

const POSE = 3; // numbers for each pose: x, y and degrees
const MARGIN = 1.12; // the view's size over the drawing's
const cameras = new Map(); // by title, so that a zoom outlasts an edit
let moving = [];

export function showDrawings({ drawings }) {
  moving = [];
  byId("drawings").replaceChildren(...drawings.map(figureOf));
  byId("drawings").classList.toggle("wide", drawings.length !== 2);
}

/** Poses the drawings at this place in their loop, from 0 to 1. */
export function moveDrawings(phase) {
  for (const { path, poses } of moving) {
    const [x, y, degrees] = rowAt(poses, POSE, phase * (poses.length / POSE - 1));
    path.setAttribute("transform", `scale(1 -1) translate(${x} ${y}) rotate(${degrees})`);
  }
}

function figureOf({ title, bodies, box }) {
  const svg = svgElement("svg", { role: "img", "aria-label": title });
  for (const body of bodies) {
    const path = svgElement("path", { d: body.path, class: body.style, color: body.color });
    moving.push({ path, poses: body.poses });
    svg.append(path);
  }
  if (!cameras.has(title)) cameras.set(title, { x: 0, y: 0, zoom: 1 });
  addCamera(svg, box, cameras.get(title));
  return element("figure", {}, element("figcaption", {}, title), svg);
}

/** The camera's x and y are millimetres right and down from the middle of the box. */
function addCamera(svg, [left, bottom, right, top], camera) {
  const middle = { x: (left + right) / 2, y: -(bottom + top) / 2 };

  function look(changes) {
    Object.assign(camera, changes);
    const [width, height] = [right - left, top - bottom].map((length) => (MARGIN * length) / camera.zoom);
    const corner = [middle.x + camera.x - width / 2, middle.y + camera.y - height / 2];
    svg.setAttribute("viewBox", [...corner, width, height].join(" "));
  }

  onGestures(svg, {
    drag(across, down) {
      const pixelsPerMillimetre = svg.getScreenCTM().a;
      look({ x: camera.x - across / pixelsPerMillimetre, y: camera.y - down / pixelsPerMillimetre });
    },
    zoom(factor, event) {
      const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      const [x, y] = [pointer.x - middle.x, pointer.y - middle.y]; // this point stays under the pointer
      look({ x: x + (camera.x - x) / factor, y: y + (camera.y - y) / factor, zoom: camera.zoom * factor });
    },
    reset: () => look({ x: 0, y: 0, zoom: 1 }),
  });
  look({});
}
