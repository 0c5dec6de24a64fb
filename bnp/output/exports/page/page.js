"use strict";

const TILES = "https://tile.openstreetmap.org";
const TILE_CREDIT = { text: "Background © OpenStreetMap contributors", link: "https://www.openstreetmap.org/copyright" };
const NO_TILES = "(needs a web address: run “python -m http.server --bind 127.0.0.1” in this file’s folder, and open the page from there)";
const TILE_PIXELS = 256;
const DEEPEST_TILES = 19;
const REACH = 18; // pixels between a finger and the route that it means
const DRAG = 5; // a pointer that moves fewer pixels than this is a click
const ZOOM_STEP = 1.6;
const PADDING = 36;
const TOOLS = 44; // the width that the buttons cover
const ARROW_EVERY = 150;
const LONGEST_LABEL = 28;

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const frame = one("#frame");
const map = one("#map");

// What the page holds

function pointsOf(path) {
  const numbers = path.getAttribute("d").slice(1).split(" ").map(Number);
  return numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]]));
}

const dotsOf = (selector, within = map) =>
  all(selector, within).map((dot) => ({ point: pointsOf(dot)[0], name: dot.dataset.name }));

const routes = all(".route", map).map((group) => {
  const rows = all(`#route-${group.dataset.route} tbody tr`);
  const steps = all(".leg", group).map((leg, index) => ({
    line: pointsOf(leg),
    row: rows[index],
    order: rows[index].cells[0].textContent,
    name: one("b", rows[index]).textContent,
    serves: !rows[index].matches(".idle"),
    isStreet: !leg.matches(".trip"),
  }));
  return { number: group.dataset.route, colour: group.style.color, steps, stops: dotsOf(".stop", group) };
});
const [depots, leftOut, unrouted] = [".depot", ".left-out", ".place"].map((selector) => dotsOf(selector));
const whole = (({ x, y, width, height }) => [[x, y], [x + width, y + height]])(map.viewBox.baseVal);

let chosen = null; // the route that is singled out
let current = -1; // the index of its step that the guide shows

// Geometry

const between = (a, b, share) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const piecesOf = (line) => line.slice(1).map((end, index) => [line[index], end]);
const lengthOf = (line) => piecesOf(line).reduce((sum, [a, b]) => sum + distance(a, b), 0);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** The point so far along a line, and the line's direction there. */
function along(line, far) {
  for (const [a, b] of piecesOf(line)) {
    const length = distance(a, b);
    if (length && far <= length) return { point: between(a, b, far / length), direction: [(b[0] - a[0]) / length, (b[1] - a[1]) / length] };
    far -= length;
  }
  return { point: line.at(-1), direction: [0, 0] };
}

function distanceToPiece(point, [a, b]) {
  const projected = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
  return distance(point, between(a, b, clamp(projected / distance(a, b) ** 2 || 0, 0, 1)));
}

// The view: the map's point in the middle of the frame, and the pixels to a unit of the map

const view = { middle: [0, 0], scale: 1, width: 0, height: 0, moved: false };
const toPixels = ([x, y]) => [(x - view.middle[0]) * view.scale + view.width / 2, (y - view.middle[1]) * view.scale + view.height / 2];
const toMap = ([x, y]) => [(x - view.width / 2) / view.scale + view.middle[0], (y - view.height / 2) / view.scale + view.middle[1]];
const inSight = ([x, y], margin = 0) => x >= margin && y >= margin && x <= view.width - margin && y <= view.height - margin;

function measure() {
  view.width = frame.clientWidth;
  view.height = frame.clientHeight;
}

function viewOf(points, padding) {
  const span = (axis) => points.reduce(([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])], [Infinity, -Infinity]);
  const [[left, right], [top, bottom]] = [span(0), span(1)];
  const room = (pixels) => Math.max(pixels - 2 * padding, pixels / 3, 1);
  const scale = Math.min(room(view.width - TOOLS) / (right - left), room(view.height) / (bottom - top));
  return { middle: [(left + right) / 2, (top + bottom) / 2], scale: Number.isFinite(scale) ? scale : view.scale };
}

function fit() {
  measure();
  const points = chosen?.steps.length ? chosen.steps.flatMap((step) => step.line) : whole;
  Object.assign(view, viewOf(points, points === whole ? PADDING / 3 : PADDING), { moved: false });
  view.middle[0] += TOOLS / 2 / view.scale;
  redraw();
}

/** Zooms by a factor, and brings what lay under the pixel `from` to the pixel `to`. */
function move(factor, from = [view.width / 2, view.height / 2], to = from) {
  const held = toMap(from);
  const fitting = viewOf(whole, 0).scale;
  view.scale = clamp(view.scale * factor, fitting / 8, fitting * 1000);
  view.middle = [held[0] - (to[0] - view.width / 2) / view.scale, held[1] - (to[1] - view.height / 2) / view.scale];
  view.moved = true;
  redraw();
}

let drawRequested = false;
function redraw() {
  map.setAttribute("viewBox", [...toMap([0, 0]), view.width / view.scale, view.height / view.scale].join(" "));
  if (drawRequested) return;
  drawRequested = true;
  requestAnimationFrame(() => {
    drawRequested = false;
    drawMarks();
  });
  clearTimeout(tileTimer);
  tileTimer = setTimeout(drawTiles, 200); // only once the map rests, to spare the tile server
}

// Marks that keep their size: arrows, the numbers of the steps, and names

function svg(tag, attributes, text = "") {
  const element = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

/** Hands out room in the frame, first come first served. */
function roomKeeper() {
  const { offsetLeft, offsetTop, offsetWidth: width, offsetHeight: height } = one("#tools");
  const taken = [{ x: offsetLeft + width / 2, y: offsetTop + height / 2, width, height }];
  return ([x, y], width, height) => {
    const clashes = (box) => Math.abs(box.x - x) * 2 < box.width + width && Math.abs(box.y - y) * 2 < box.height + height;
    const fits = inSight([x - width / 2, y]) && inSight([x + width / 2, y]) && !taken.some(clashes);
    if (fits) taken.push({ x, y, width, height });
    return fits;
  };
}

function arrowsOf(route, claim) {
  let data = "";
  for (const step of route.steps) {
    const line = step.line.map(toPixels);
    const length = lengthOf(line);
    const count = length < (chosen ? 22 : 34) ? 0 : clamp(Math.round(length / ARROW_EVERY), 1, 40);
    for (let index = 0; index < count; index++) {
      // Past the middle, which is where a street's number goes.
      const { point: [x, y], direction: [dx, dy] } = along(line, (length * (index + (chosen && step.isStreet ? 0.8 : 0.55))) / count);
      if (!claim([x, y], 9, 9)) continue;
      data += `M${x + 6 * dx} ${y + 6 * dy}L${x - 5 * dx - 5 * dy} ${y - 5 * dy + 5 * dx}L${x - 5 * dx + 5 * dy} ${y - 5 * dy - 5 * dx}Z`;
    }
  }
  return svg("path", { class: "arrows", d: data, fill: route.colour });
}

/** The numbers of a route's steps, as many as have room: solid where it serves. Zooming in shows the rest. */
function* numbersOf(route, claim, named) {
  const rank = (step) => (step === route.steps[current] ? 0 : step === route.steps[0] ? 1 : step.serves ? 2 : 3);
  for (const step of route.steps.filter((each) => each.isStreet || each.serves).sort((a, b) => rank(a) - rank(b))) {
    const line = step.line.map(toPixels);
    const length = lengthOf(line);
    const { point, direction: [dx, dy] } = step.isStreet ? along(line, length * 0.4) : along(line, Infinity);
    const width = 11 + 7 * step.order.length;
    // A street's number stands on the driver's right. A stop's may have to give way to one at the same address.
    const shifts = step.isStreet ? [[-9 * dy, 9 * dx]] : [[0, 0], [0, -19], [0, 19]];
    const room = step.isStreet ? 6 : 0;
    const at = shifts.map(([x, y]) => [point[0] + x, point[1] + y]).find((place) => claim(place, width + room, 18 + room));
    if (!at) continue;
    const [fill, ink] = step.serves ? [route.colour, "white"] : ["white", route.colour];
    yield svg("rect", { x: at[0] - width / 2, y: at[1] - 9, width, height: 18, rx: 9, fill, stroke: ink });
    yield svg("text", { class: "order", x: at[0], y: at[1], fill: ink }, step.order);
    if (!step.isStreet || length > 110) named.push({ at, name: step.name, clearance: width / 2 + 5 });
  }
}

function labelOf({ at, name, clearance }, claim) {
  const letters = [...name];
  const text = letters.length > LONGEST_LABEL ? letters.slice(0, LONGEST_LABEL - 1).join("") + "…" : name;
  const width = 6.6 * Math.min(letters.length, LONGEST_LABEL);
  const side = [1, -1].find((sign) => claim([at[0] + sign * (clearance + width / 2), at[1]], width, 14));
  if (!side) return [];
  return [svg("text", { class: "label", x: at[0] + side * clearance, y: at[1], "text-anchor": side > 0 ? "start" : "end" }, text)];
}

function drawMarks() {
  const claim = roomKeeper();
  const placed = (dots, clearance) =>
    dots.map(({ point, name }) => ({ at: toPixels(point), name, clearance })).filter(({ at }) => inSight(at));
  const homes = placed(depots, 12);
  homes.forEach(({ at }) => claim(at, 16, 16));
  const named = chosen ? [] : placed([...leftOut, ...routes.flatMap((route) => route.stops), ...unrouted], 8);
  named.forEach(({ at }) => claim(at, 10, 10));
  const numbers = chosen ? [...numbersOf(chosen, claim, named)] : [];
  const homeLabels = homes.flatMap((home) => labelOf(home, claim));
  // In a crowd, names would hide the routes.
  const labels = named.length * 6000 > view.width * view.height ? [] : named.flatMap((each) => labelOf(each, claim));
  const arrows = (chosen ? [chosen] : routes).map((route) => arrowsOf(route, claim));
  const crosses = placed(leftOut).map(({ at: [x, y] }) => `M${x - 2} ${y - 2}l4 4m0 -4l-4 4`).join("");
  const line = chosen?.steps[current]?.line.map(toPixels);
  const highlight = line ? [svg("path", { class: "current", d: `M${line.join(" ")}` })] : [];
  one("#marks").replaceChildren(...highlight, ...arrows, svg("path", { class: "cross", d: crosses }), ...numbers, ...homeLabels, ...labels);
}

// The background, which is the only thing that the page ever fetches, and only once the reader asks.
// OpenStreetMap's tile usage policy wants a Referer, the credit in sight, the browser's cache left on, and no tiles
// but those in view. A page that is opened from a file cannot send a Referer, so it asks for none.

const background = one("#background input");
const tiles = new Map();
let tileTimer = 0;

if (!/^https?:/.test(location.protocol) || self.origin === "null") {
  background.disabled = true;
  one("#background small").textContent = NO_TILES;
}

function* tilesInSight() {
  const [left, top, size] = map.dataset.world.split(" ").map(Number);
  const zoom = clamp(Math.round(Math.log2((size * view.scale) / TILE_PIXELS)), 0, DEEPEST_TILES);
  const count = 2 ** zoom;
  const side = size / count;
  const tileAt = (pixel) => toMap(pixel).map((value, axis) => Math.floor((value - [left, top][axis]) / side));
  const [[firstX, firstY], [lastX, lastY]] = [tileAt([0, 0]), tileAt([view.width, view.height])];
  for (let y = Math.max(firstY, 0); y <= Math.min(lastY, count - 1); y++) {
    for (let x = Math.max(firstX, -count); x <= Math.min(lastX, 2 * count); x++) {
      const tile = `${zoom}/${(x + count) % count}/${y}`;
      yield [`${zoom}/${x}/${y}`, { "data-tile": tile, x: left + x * side, y: top + y * side, width: side, height: side }];
    }
  }
}

function drawTiles() {
  const wanted = new Map(background.checked ? tilesInSight() : []);
  for (const [key, { image, request }] of tiles) {
    if (wanted.has(key)) continue;
    request.abort();
    URL.revokeObjectURL(image.getAttribute("href"));
    image.remove();
    tiles.delete(key);
  }
  for (const [key, attributes] of wanted) {
    if (tiles.has(key)) continue;
    tiles.set(key, { image: svg("image", attributes), request: new AbortController() });
    loadTile(tiles.get(key));
  }
}

/** The server refuses with a picture that says so. An image element would draw it, but fetch shows the status. */
async function loadTile({ image, request: { signal } }) {
  try {
    const response = await fetch(`${TILES}/${image.dataset.tile}.png`, { signal, referrerPolicy: "origin" });
    if ([403, 418, 429].includes(response.status)) {
      background.checked = false;
      drawTiles();
      return creditTiles("The background’s server refused this page");
    }
    if (!response.ok) throw new Error(response.statusText);
    const picture = await response.blob();
    (await createImageBitmap(picture)).close(); // throws if it is no picture
    if (signal.aborted) return;
    image.setAttribute("href", URL.createObjectURL(picture));
    one("#tiles").append(image);
  } catch {
    if (!signal.aborted) creditTiles(`${TILE_CREDIT.text} (not all of it could be loaded)`);
  }
}

function creditTiles(text) {
  Object.assign(one("#tile-credit"), { href: TILE_CREDIT.link, textContent: text });
}

background.addEventListener("change", () => {
  creditTiles(background.checked ? TILE_CREDIT.text : "");
  drawTiles();
});

// Singling a route out, and stepping through it

function choose(route) {
  chosen = route ?? null;
  document.body.classList.toggle("singled", chosen !== null);
  for (const element of all("[data-route]")) element.classList.toggle("chosen", element.dataset.route === chosen?.number);
  one("#all").classList.toggle("chosen", chosen === null);
  one("#guide").hidden = chosen === null;
  showStep(-1);
  try {
    history.replaceState(null, "", chosen ? `#route-${chosen.number}` : location.href.split("#")[0]);
  } catch {
    // Some previews have no address to change.
  }
}

function showStep(index) {
  current = index;
  one("tr.current")?.classList.remove("current");
  if (chosen) {
    const step = chosen.steps[index];
    const words = step ? `${step.order}. ${step.row.dataset.instruction}` : `Route ${chosen.number}: press › to follow it step by step.`;
    one("#guide p").textContent = words;
    one("#previous").disabled = index < 0;
    one("#next").disabled = index >= chosen.steps.length - 1;
    step?.row.classList.add("current");
    (step?.row ?? one(`#route-${chosen.number}`)).scrollIntoView({ block: step ? "nearest" : "start" });
  }
  measure();
  redraw();
}

/** Shows a step, and moves the map if the step is out of sight or too small to see. */
function follow(index) {
  showStep(clamp(index, -1, chosen.steps.length - 1));
  const line = chosen.steps[current]?.line;
  if (!line) return fit();
  const pixels = line.map(toPixels);
  const tooSmall = lengthOf(pixels) > 0 && lengthOf(pixels) < 40;
  if (!tooSmall && pixels.every((pixel) => inSight(pixel, PADDING / 2))) return;
  const { middle, scale } = viewOf(line, PADDING);
  const wanted = tooSmall ? Math.min(60 / lengthOf(line), 4 * view.scale) : view.scale;
  move(Math.min(wanted, scale) / view.scale, toPixels(middle), [view.width / 2, view.height / 2]);
}

/** The route and the step nearest to a pixel. The route that is singled out wins wherever it is within reach. */
function stepAt(pixel) {
  const point = toMap(pixel);
  let best = { far: Infinity };
  for (const route of routes) {
    route.steps.forEach((step, index) => {
      const toLine = Math.min(...piecesOf(step.line).map((piece) => distanceToPiece(point, piece))) * view.scale;
      const atItsStop = !step.isStreet && step.serves && distance(point, step.line.at(-1)) * view.scale < REACH / 2;
      const far = toLine - (atItsStop ? REACH / 2 : 0) - (route === chosen ? 2 * REACH : 0);
      if (toLine < REACH && far < best.far) best = { far, route, index };
    });
  }
  return best;
}

function clickMap(pixel) {
  const { route, index } = stepAt(pixel);
  if (route && route === chosen) showStep(index);
  else choose(route);
}

const routeNumbered = (number) => routes.find((route) => route.number === number);

one("main").addEventListener("click", (event) => {
  const route = routeNumbered(event.target.closest("[data-route]")?.dataset.route);
  const index = route?.steps.findIndex((step) => step.row.contains(event.target)) ?? -1;
  if (index >= 0) {
    if (!getSelection().isCollapsed) return; // the reader is copying an address
    if (route !== chosen) choose(route);
    follow(index);
  } else if (event.target.closest("a") || (route && route !== chosen)) {
    event.preventDefault();
    choose(route === chosen ? null : route);
    fit();
  }
});
one("#previous").addEventListener("click", () => follow(current - 1));
one("#next").addEventListener("click", () => follow(current + 1));
one("#zoom-in").addEventListener("click", () => move(ZOOM_STEP));
one("#zoom-out").addEventListener("click", () => move(1 / ZOOM_STEP));
one("#fit").addEventListener("click", fit);

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Escape") {
    choose(null);
    fit();
  } else if (event.key === "+" || event.key === "-") move(event.key === "+" ? ZOOM_STEP : 1 / ZOOM_STEP);
  else if (chosen && event.key === "ArrowRight") follow(current + 1);
  else if (chosen && event.key === "ArrowLeft") follow(current - 1);
});

// Dragging, pinching and the wheel

const pointers = new Map();
let travelled = 0;

function pixelOf(event) {
  const { left, top } = frame.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function grip() {
  const [a, b = a] = pointers.values();
  return { middle: between(a, b, 0.5), spread: distance(a, b) };
}

map.addEventListener("pointerdown", (event) => {
  if (event.button) return;
  travelled = pointers.size ? Infinity : 0;
  pointers.set(event.pointerId, pixelOf(event));
});
addEventListener("pointermove", (event) => {
  if (!pointers.has(event.pointerId)) return;
  const before = grip();
  pointers.set(event.pointerId, pixelOf(event));
  const after = grip();
  travelled += distance(before.middle, after.middle);
  move(before.spread ? after.spread / before.spread : 1, before.middle, after.middle);
});
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => pointers.delete(event.pointerId));
map.addEventListener("click", (event) => travelled < DRAG && clickMap(pixelOf(event)));
map.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const notches = event.deltaMode ? event.deltaY / 3 : event.deltaY / 100;
    move(ZOOM_STEP ** -clamp(notches / 2, -1, 1), pixelOf(event));
  },
  { passive: false },
);

function openAddress() {
  choose(routeNumbered(location.hash.replace("#route-", "")));
  fit();
}

document.body.classList.add("live");
one("#tools").hidden = false;
one("#background").hidden = !map.dataset.world;
openAddress();
addEventListener("hashchange", openAddress);
addEventListener("resize", () => (view.moved ? (measure(), redraw()) : fit()));
// The guide takes room from the map as its words grow.
new ResizeObserver(() => (measure(), redraw())).observe(frame);
