// Joins the page's pieces to the server, and marks every result that is not of the present design.

import { Connection } from "./connection.js";
import { byId } from "./dom.js";
import { moveDrawings, showDrawings } from "./drawings.js";
import { acceptDrawings } from "./drop.js";
import { buildNotice, conflictNotice, faultNotice, namesakeNotice, notify, outcomeNotice } from "./notices.js";
import { isTypingInControl, markFault, showControls } from "./panel.js";
import { showChecks, showFigures, showPlots } from "./results.js";
import { Clock, Viewer } from "./viewer.js";

// By the type of message, which is also the id of the element that shows it.
const RESULTS = { drawings: showDrawings, scene: showScene, figures: showFigures, checks: showChecks, plots: showPlots };

const viewer = new Viewer(byId("scene").querySelector("canvas"));
const clock = new Clock(byId("play"), byId("phase"), ({ phase, seconds }) => {
  moveDrawings(phase);
  viewer.draw(phase * seconds);
});
const latest = {}; // the last message of each type
const connection = new Connection(receive);
let error = ""; // why the last request failed
let gesture = null; // names the drag under way, all of which is one step to undo
let heldBack = null; // a drag's newest value, which waits until the one before it has been drawn

const edits = {
  set: (key, text) => send({ do: "set", key, text }),
  slide(key, text, isLast) {
    gesture ??= String(Math.random());
    heldBack = { do: "set", key, text, gesture };
    if (isLast) gesture = null;
    if (isLast || isDrawn()) send(heldBack);
    else refresh();
  },
};

function showScene({ scenes: [scene], meshes }) {
  byId("scene").hidden = !scene;
  if (!scene) return;
  viewer.show(scene, meshes);
  clock.seconds = scene.seconds;
}

function send(request) {
  heldBack = null;
  error = "";
  connection.send(request);
}

function receive(messages) {
  for (const message of messages) {
    if (message.type === "document" && obstacles(message) < obstacles(latest.document)) error = "";
    latest[message.type] = message;
    RESULTS[message.type]?.(message);
    if (["drawings", "scene"].includes(message.type)) clock.go(clock.phase);
    if (message.type === "reply" && message.error) error = message.error;
  }
  if (heldBack && isDrawn()) send(heldBack);
  else refresh();
}

/** How many things stand in the way of saving. Once one is cleared, the error of a failed Save is out of date. */
function obstacles(design) {
  return design ? design.conflicts.length + (design.fault ? 1 : 0) : 0;
}

/** Whether the server's present design has been drawn or refused. */
function isDrawn() {
  if (connection.isEditing) return false;
  return latest.drawings?.revision === latest.document.revision || latest.outcome.state !== "working";
}

function isCurrent(message) {
  return !connection.isEditing && !heldBack && message?.revision === latest.document.revision;
}

function refresh() {
  const design = latest.document;
  if (!design) return;
  for (const type of Object.keys(RESULTS)) {
    byId(type).classList.toggle("waiting", !latest[type]);
    byId(type).classList.toggle("stale", Boolean(latest[type]) && !isCurrent(latest[type]));
  }
  if (!connection.isEditing) showControls(design, latest.figures?.taken ?? {}, edits);
  const outcome = isCurrent(latest.outcome) ? latest.outcome : { state: "working" };
  markFault(outcome.control ?? "");
  showHeader(design, outcome);
  const lost = { tone: "bad", title: "The designer has stopped.", text: "Start it again with kshd edit." };
  notify("lost", connection.isLost ? lost : null);
  notify("error", error ? { tone: "bad", title: "That did not work:", text: error } : null);
  notify("fault", faultNotice(design));
  notify("namesake", namesakeNotice(design));
  notify("conflict", conflictNotice(design), send);
  notify("outcome", outcomeNotice(outcome, design), send);
  notify("build", buildNotice(latest.build, isCurrent(latest.build)), send);
}

function showHeader(design, outcome) {
  const isEdited = design.edited.length > 0;
  document.title = `${isEdited ? "• " : ""}${design.name} – kshd`;
  Object.assign(byId("name"), { textContent: design.name, title: design.path });
  byId("kind").textContent = design.kind;
  byId("saved").textContent = isEdited ? "Unsaved edits" : "Saved";
  if (design.fault) byId("saved").textContent = "Not as in the file";
  if (design.is_new) byId("saved").textContent = "Not saved yet: Save makes a new file";
  byId("undo").disabled = !design.can_undo;
  byId("redo").disabled = !design.can_redo;
  byId("build").disabled = latest.build?.state === "progress";
  byId("design").inert = connection.isLost;
  const [className, textContent] = statusOf(outcome);
  Object.assign(byId("status"), { className, textContent });
}

/** The tone and the words of the status in the header. */
function statusOf({ state }) {
  if (state === "refusal") return ["bad", "Refused"];
  if (state === "failure") return ["bad", "Failed"];
  if (state === "idle") return ["warning", "No design"];
  if (state === "working") return ["", isCurrent(latest.figures) ? "Checking the parts…" : "Working…"];
  const { checks, warnings, verdict } = latest.checks;
  if (checks.some((check) => !check.passed)) return ["bad", verdict];
  return [warnings.length ? "warning" : "good", verdict];
}

function onShortcut(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  const action = { s: "save", y: "redo", z: event.shiftKey ? "redo" : "undo" }[event.key.toLowerCase()];
  const isTyping = event.target.id === "search" || isTypingInControl();
  if (!action || (isTyping && action !== "save")) return;
  event.preventDefault();
  if (isTyping) event.target.blur(); // which sends what was typed
  send({ do: action });
}

for (const action of ["undo", "redo", "save", "build"]) byId(action).onclick = () => send({ do: action });
window.onkeydown = onShortcut;
window.onbeforeunload = () => document.activeElement.blur(); // a value that is still being typed outlasts a reload
acceptDrawings((reason) => {
  error = reason;
  refresh();
});
