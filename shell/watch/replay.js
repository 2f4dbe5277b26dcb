// The controls of replay.html, into which this text is copied.
"use strict";
/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const frames = document.querySelectorAll("template");
const last = frames.length - 1;
const steps = Number(byId("counter").dataset.steps);
let current = 0;
/** @type {number | undefined} */
let timer;

/**
 * A large graph shrinks until its labels would be too small, and then scrolls to its redex.
 * @param {SVGSVGElement} svg
 */
function fit(svg) {
  const panel = byId("graph");
  const {width, height} = svg.viewBox.baseVal;
  const room = Math.min((panel.offsetWidth - 40) / width, (panel.offsetHeight - 36) / height);
  const scale = Math.max(0.7, Math.min(1.25, room));
  svg.setAttribute("width", String(width * scale));
  svg.setAttribute("height", String(height * scale));
  reveal(svg.querySelector("rect.redex") ?? svg.querySelector("circle.redex"), panel);
}

/** @param {Element | null} element @param {Element | null} panel */
function reveal(element, panel) {
  if (!element || !panel) return;
  const inner = element.getBoundingClientRect(), outer = panel.getBoundingClientRect();
  if (inner.top < outer.top || inner.top > outer.bottom - 40) {
    panel.scrollTop += inner.top - outer.top - outer.height / 2;
  }
  if (inner.left < outer.left || inner.right > outer.right) {
    panel.scrollLeft += inner.left - outer.left - outer.width / 2;
  }
}

/** @param {number} index */
function show(index) {
  current = Math.max(0, Math.min(last, index));
  const [text, heading, rule, graph] = document.importNode(frames[current].content, true).children;
  byId("text").replaceChildren(text);
  byId("rule").replaceChildren(heading, rule);
  byId("graph").replaceChildren(graph);
  if (graph instanceof SVGSVGElement) fit(graph);
  reveal(text.querySelector("mark"), byId("text").parentElement);
  slider.valueAsNumber = current;
  const done = current === last ? steps : current;
  byId("counter").textContent = `Step ${done.toLocaleString("en")} of ${steps.toLocaleString("en")}`;
  for (const id of ["first", "back"]) byId(id).ariaDisabled = String(current === 0);
  for (const id of ["next", "last"]) byId(id).ariaDisabled = String(current === last);
  if (current === last) pause();
}

function pause() {
  clearInterval(timer);
  timer = undefined;
  byId("play").textContent = "Play";
}

/** @param {number} index */
function go(index) {
  pause();
  show(index);
}

const moves = {
  first: () => go(0),
  back: () => go(current - 1),
  next: () => go(current + 1),
  last: () => go(last),
  play: () => {
    if (timer !== undefined) return pause();
    if (current === last) show(0);
    timer = setInterval(() => show(current + 1), 600);
    byId("play").textContent = "Pause";
  },
};
/** @type {Record<string, keyof moves>} */
const keys = {Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last", " ": "play"};

for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
slider.max = String(last);
slider.addEventListener("input", () => go(slider.valueAsNumber));
// In a frame, the page may get its size only after it has loaded.
new ResizeObserver(() => show(current)).observe(byId("graph"), {box: "border-box"});
addEventListener("keydown", (event) => {
  if (!(event.key in keys) || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === " " && event.target instanceof HTMLButtonElement) return;
  event.preventDefault();
  moves[keys[event.key]]();
});
show(0);
