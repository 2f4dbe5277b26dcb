// What the session has printed and written.
import {ESCAPE_SCRIPT} from "./assembled.js";
import {byId, element} from "./dom.js";

const MAX_BLOCKS = 2000;

const log = byId("transcript", HTMLElement);
const viewer = byId("viewer", HTMLDialogElement);

/** @param {Element} block */
function add(block) {
  log.append(block);
  while (log.childElementCount > MAX_BLOCKS) removeOldest();
}

function removeOldest() {
  const block = log.children[0];
  for (const link of block.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  block.remove();
}

function scrollToEnd() {
  log.scrollTop = log.scrollHeight;
}

export function clear() {
  while (log.firstElementChild) removeOldest();
}

/** @param {Piece[]} pieces */
export function show(pieces) {
  for (const {kind, text} of pieces) {
    const last = log.lastElementChild;
    if (kind === "result" && last?.className === kind) last.append(text);
    else add(element("pre", {className: kind}, text));
  }
  scrollToEnd();
}

/** @param {string} text */
export function note(text) {
  show([{kind: "note", text}]);
}

/**
 * The frame has an origin of its own, and the page's policy lets only a replay's script run in it.
 * @param {string} html
 */
function openReplay(html) {
  const frame = element("iframe", {title: "Replay"});
  frame.sandbox.add("allow-scripts");
  frame.srcdoc = `${html}<script>${ESCAPE_SCRIPT}</script>`;
  frame.onload = () => frame.focus();
  viewer.append(frame);
  viewer.showModal();
}

viewer.onclose = () => viewer.querySelector("iframe")?.remove();
byId("close", HTMLButtonElement).onclick = () => viewer.close();
addEventListener("message", ({source}) => {
  if (source === viewer.querySelector("iframe")?.contentWindow) viewer.close();
});

/**
 * An SVG file is only ever an image, in which nothing runs.
 * @param {string} name
 * @param {BlobPart} bytes
 */
function picture(name, bytes) {
  const image = element("img", {alt: `The picture ${name}`, onload: scrollToEnd});
  const reader = new FileReader();
  reader.onload = () => image.src = String(reader.result);
  reader.readAsDataURL(new Blob([bytes], {type: "image/svg+xml"}));
  return image;
}

/** @param {WrittenFile} file @param {boolean} opens whether a replay opens at once */
export function showFile({name, bytes}, opens) {
  if (!bytes) return note(`${name} is too large for the playground to offer.`);
  const href = URL.createObjectURL(new Blob([bytes], {type: "application/octet-stream"}));
  const figure = element("figure", {}, element("a", {href, download: name}, `Download ${name}`));
  const html = /\.html$/i.test(name) ? new TextDecoder().decode(bytes) : "";
  if (/\.svg$/i.test(name)) figure.prepend(picture(name, bytes));
  if (html.includes("<title>lnf: ")) {
    figure.prepend(element("button", {onclick: () => openReplay(html)}, "Open the replay"));
    if (opens && !viewer.open) openReplay(html);
  }
  add(figure);
  scrollToEnd();
}
