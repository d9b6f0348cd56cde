// A form saves each field as it is left, and never waits for that. An edit belongs to its element, whose place is
// read only when its turn comes, and the server's drawing is merged into the elements that are there.
import { element, isInterrupted, refuse, showUnsaved } from "./dialogs.js";
import { afterMoves, id, isWithin, moveElements } from "./form_places.js";
import { isTyped, morph } from "./morph.js";
import { afterResults, inTurn, isSaving, post, save } from "./server.js";

const FIELD = ":is(input, textarea):is([data-path], [data-rename])";
const root = document.getElementById("form");
root.hidden = false;
const state = JSON.parse(root.dataset.state);
let opened = new Set(state.opened.map((path) => id(path)));
/** Blank fields that are to be shown although they are not on the screen yet. */
const wanted = new Set();
let nextDrawing = null;
let isMorphing = false;
/** Whether someone else's changes wait to be shown until the user has finished a field. */
let isBehind = false;
/** Counts the keys and clicks. The focus is moved for the user only if they have done nothing since they asked. */
let touches = 0;

const all = (selector) => [...root.querySelectorAll(selector)];
const find = (key, value) => root.querySelector(`[data-${key}="${CSS.escape(value)}"]`);
const typedFields = () => all(FIELD).filter(isTyped);

function unfold(path) {
  for (let length = state.path.length + 1; length <= path.length; length++) opened.add(id(path.slice(0, length)));
}

/** The element that shows `path`, or the nearest thing around it. */
function holderOf(path) {
  for (let length = path.length; length > state.path.length; length--) {
    const holder = find("place", id(path.slice(0, length)));
    if (holder) return holder;
  }
  return null;
}

function pointAt(path) {
  const holder = holderOf(path) ?? root;
  holder.scrollIntoView({ block: "nearest" });
  holder.animate([{ background: "#fdf0c4" }, {}], 1200);
  return holder;
}

function visit(path) {
  const holder = pointAt(path);
  const fields = [...holder.querySelectorAll("[data-path]")].filter((field) => !field.dataset.path.endsWith('"label"]'));
  (holder.querySelector(".beneath input") ?? fields[0] ?? holder.querySelector("textarea, input, button"))?.focus();
}

// Drawing

function redraw() {
  return (nextDrawing ??= inTurn(draw));
}

async function draw() {
  nextDrawing = null;
  const paths = (texts) => [...texts].map((each) => JSON.parse(each)).filter(Boolean);
  const kept = paths([...wanted, ...all(":is(.field, .block)[data-place]").map((each) => each.dataset.place)]);
  const filters = all("[data-filter]").map((each) => [JSON.parse(each.dataset.filter), each.value]).filter(([path]) => path);
  wanted.clear();
  const answer = await post("/form", { ...state, opened: paths(opened), kept, filters });
  if (!answer) return;
  const typed = typedFields();
  isBehind = answer.isStale && (typed.length > 0 || isSaving());
  if (isBehind) return;
  state.seen = answer.seen;
  const active = root.contains(document.activeElement) ? document.activeElement : null;
  isMorphing = true;
  morph(root, answer.html);
  if (active?.isConnected) active.focus({ preventScroll: true });
  isMorphing = false;
  for (const field of typed.filter((each) => !each.isConnected)) lose(field.value);
  showRemarks();
  showNeededFields();
}

function lose(text) {
  refuse({ messages: [root.dataset.gone] });
  showUnsaved(text);
}

function showRemarks() {
  for (const old of all(".beside, .worth")) old.remove();
  for (const field of all("[aria-invalid]")) field.removeAttribute("aria-invalid");
  for (const worth of document.getElementById("worths")?.content.children ?? []) {
    const path = JSON.parse(worth.dataset.field);
    const holder = find("place", id(path.at(-1) === "value" ? path.slice(0, -1) : path));
    holder?.querySelector(":scope > :is(.holder, .line):has([data-path])")?.after(worth.cloneNode(true));
  }
  for (const remark of document.querySelectorAll("#results .fault [data-field]:not([data-field=''])")) {
    const path = JSON.parse(remark.dataset.field);
    const holder = isWithin(path, state.path) && holderOf(path);
    if (!holder) continue;
    const note = element("p", { className: "beside", role: "alert", textContent: remark.firstElementChild.textContent });
    holder.querySelector(":scope > :is(.holder, .line, .heading)").after(note);
    holder.querySelector(":scope > :is(.holder, .line) [data-path]")?.setAttribute("aria-invalid", "true");
  }
}

/** A field that a fault asks for comes out from under "More fields". */
function showNeededFields() {
  const needs = [...document.querySelectorAll("#results .faults [data-needs]")].flatMap((each) => JSON.parse(each.dataset.needs));
  const hidden = needs.map((path) => id(path)).filter((place) => find("toggle", place)?.closest(".more"));
  for (const place of hidden) wanted.add(place);
  if (hidden.length) redraw();
}

// Editing

/** Save an action on the place that `source` has under `key`. */
function edit(source, key, action, more = {}, onRefusal = () => {}) {
  const asked = touches;
  const data = () => {
    const path = JSON.parse(source.dataset[key]);
    return path && { action, path, seen: state.seen, ...more };
  };
  source.dataset.unsaved = Number(source.dataset.unsaved ?? 0) + 1;
  const settle = (answer) => {
    if (--source.dataset.unsaved === 0) delete source.dataset.unsaved;
    if (answer) {
      state.seen = answer.seen ?? state.seen;
      moveElements(root, answer.moves);
      opened = new Set([...opened].map((each) => afterMoves(each, answer.moves)).filter(Boolean));
      if (["add", "beneath"].includes(action)) unfold(answer.path);
    } else {
      onRefusal();
    }
    // A new value is on the screen already.
    if (answer && action === "set" && !answer.moves.length && !source.closest(".blank")) afterResults().then(redraw);
    else redraw().then(() => answer && touches === asked && moveFocus(action, answer.path));
  };
  save("/form/edit", data, action === "kind" ? "" : (more.text ?? ""), settle);
}

function moveFocus(action, path) {
  if (["add", "beneath", "kind"].includes(action)) visit(path);
  else if (action === "remove") (holderOf(path) ?? root).querySelector(".summary, [data-path], input")?.focus({ preventScroll: true });
}

function commit(field) {
  const [text, old] = [field.value, field.defaultValue];
  if (!isTyped(field)) return;
  // The last field of a list adds an item, and is free at once for the next.
  if (field.closest(".blank")) field.value = "";
  else field.defaultValue = text;
  if (field.closest(".blank") && !text.trim()) return;
  const restore = () => field.value === text && Object.assign(field, { defaultValue: old, value: old });
  if (field.dataset.rename) edit(field, "rename", "rename", { text }, restore);
  else edit(field, "path", "set", { text }, restore);
}

root.addEventListener("change", ({ target }) => {
  if (target.dataset.kind) edit(target, "kind", "kind", { text: target.value });
  else if (target.matches("select[data-path]")) edit(target, "path", "set", { text: target.value });
});
root.addEventListener("focusout", ({ target }) => {
  if (isMorphing || isInterrupted() || !target.matches(FIELD)) return;
  commit(target);
  if (isBehind) redraw();
});
root.addEventListener("input", ({ target }) => target.dataset.filter && redraw());
root.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const entry = target.closest(".entry[data-place]");
  if (event.altKey && entry && (key === "ArrowUp" || key === "ArrowDown")) {
    event.preventDefault();
    if (target.matches(FIELD)) commit(target);
    edit(entry, "place", key === "ArrowUp" ? "up" : "down");
  } else if (target.matches(FIELD)) {
    if (key === "Escape") target.value = target.defaultValue;
    if (key === "Escape" && isBehind) redraw();
    if (key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    commit(target);
  }
});
root.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  const { toggle, action, unsaved } = button?.dataset ?? {};
  if (action && !(action === "remove" && unsaved)) edit(button, "on", action);
  if (!toggle) return;
  const isNew = target.closest(".more");
  const asked = touches;
  if (isNew || !opened.delete(toggle)) opened.add(toggle);
  redraw().then(() => isNew && touches === asked && visit(JSON.parse(toggle)));
});
root.addEventListener("submit", (event) => {
  event.preventDefault();
  const fields = Object.fromEntries(new FormData(event.target));
  event.target.reset();
  edit(event.target, "on", event.target.dataset.add, fields);
});
for (const touch of ["keydown", "pointerdown"]) addEventListener(touch, () => (touches += 1), true);

// What happens elsewhere on the page

async function reveal(path, show = visit) {
  if (!Array.isArray(path) || !isWithin(path, state.path)) return;
  const asked = touches;
  unfold(path.at(-1) === "value" ? path.slice(0, -1) : path);
  await redraw();
  (touches === asked ? show : pointAt)(path);
}

function followLink() {
  if (location.hash.startsWith("#%5B")) reveal(JSON.parse(decodeURIComponent(location.hash.slice(1))));
}

document.body.addEventListener("results-shown", () => (showRemarks(), showNeededFields()));
document.body.addEventListener("study-changed", async ({ detail: { url, spot } }) => {
  if (url === "/form/edit") return;
  const path = (url === "/undo" && spot?.before) || spot?.path;
  const isHere = path && isWithin(path, state.path);
  if (isHere) unfold(path.slice(0, path.at(-1) === "value" ? -2 : -1));
  await redraw();
  if (isHere) pointAt(path);
});
document.body.addEventListener("item-chosen", async ({ detail }) => {
  const answer = await inTurn(() => post("/form/locate", { path: state.path, item: detail.item }));
  if (!answer?.path) return;
  // The other entries fold, unless something is half typed in them.
  const inUse = all("input, textarea").filter(isTyped).map((field) => JSON.parse(field.closest("[data-place]").dataset.place));
  opened.clear();
  inUse.filter(Boolean).forEach(unfold);
  reveal(answer.path);
});
addEventListener("hashchange", followLink);
addEventListener("beforeunload", (event) => typedFields().length && event.preventDefault());
followLink();
showRemarks();
showNeededFields();
