// Joins the page's controls to the engine.
import {GALLERY} from "./assembled.js";
import {byId, element} from "./dom.js";
import {draft, keepDraft} from "./draft.js";
import {paint} from "./editor.js";
import {Engine} from "./engine.js";
import {linkTo, stateIn} from "./link.js";
import {connectPrompt, entry, setEntry} from "./prompt.js";
import * as transcript from "./transcript.js";

const DRAFT = "draft";
const gallery = byId("gallery", HTMLSelectElement);
const syntax = byId("syntax", HTMLSelectElement);
const memory = byId("memory", HTMLSelectElement);
const program = byId("program", HTMLTextAreaElement);
const input = byId("input", HTMLTextAreaElement);
const status = byId("status", HTMLElement);
const stop = byId("stop", HTMLButtonElement);
const share = byId("share", HTMLButtonElement);
const engine = new Engine({output: transcript.show, progress: (text) => status.textContent = text});

// The fields

function state() {
  return {syntax: syntax.value, program: program.value, input: input.value, entry: entry.value};
}

function repaint() {
  paint(byId("painted", HTMLElement), program.value, syntax.value);
}

/** @param {Fields} fields */
function load(fields) {
  syntax.value = fields.syntax;
  if (!syntax.value) syntax.value = "lnf";
  program.value = fields.program;
  input.value = fields.input;
  byId("input-box", HTMLDetailsElement).open = input.value !== "";
  setEntry(fields.entry);
  repaint();
  byId("editor", HTMLElement).scrollTop = 0;
}

// The address would bring back the program as it was.
function forgetLink() {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function edited() {
  keepDraft(state());
  gallery.value = DRAFT;
  forgetLink();
}

// Requests

// One that is made while another runs stops that, and replaces any that waits.
let latest = 0;

/** @param {Task} request @returns {Promise<Answer>} */
async function ask(request, before = () => {}) {
  const turn = ++latest;
  while (engine.busy) await engine.stop();
  if (turn !== latest) return {};
  before();
  const start = performance.now();
  status.textContent = "Running…";
  stop.disabled = false;
  const settings = {syntax: syntax.value, input: input.value, megabytes: Number(memory.value)};
  const answer = await engine.ask({...settings, ...request});
  if (document.activeElement === stop) entry.focus();
  stop.disabled = true;
  status.textContent = answer.incomplete ? "" : `${((performance.now() - start) / 1000).toFixed(2)} s`;
  if (answer.prompt) byId("prompt-text", HTMLElement).textContent = answer.prompt.trim();
  if (answer.lost) transcript.note(`${answer.lost} Its definitions are gone: Run loads the program's again.`);
  for (const file of answer.files ?? []) transcript.showFile(file, /^:replay\b/.test(request.entry ?? ""));
  return answer;
}

async function run() {
  const answer = await ask({program: program.value}, transcript.clear);
  if (answer.prompt && !byId("transcript", HTMLElement).hasChildNodes()) {
    transcript.note("Nothing was printed. The prompt below knows the program's definitions.");
  }
}

// The editor and the header

program.oninput = () => {
  repaint();
  edited();
};
input.oninput = edited;
syntax.onchange = () => {
  repaint();
  ask({changesSyntax: true});
};

let typingIn = program;
for (const field of [program, entry]) field.onfocus = () => typingIn = field;
for (const button of byId("signs", HTMLElement).querySelectorAll("button")) {
  button.onclick = () => {
    typingIn.focus();
    // Unlike a change of its value, this can be undone.
    document.execCommand("insertText", false, button.textContent);
  };
}

byId("run", HTMLButtonElement).onclick = () => {
  byId("right", HTMLElement).scrollIntoView({block: "nearest"});
  run();
};
stop.onclick = () => engine.stop();
addEventListener("keydown", (event) => {
  if (event.key === "Escape") engine.stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});

share.onclick = async () => {
  const link = await linkTo(state());
  history.replaceState(null, "", link);
  try {
    await navigator.clipboard.writeText(link);
    share.textContent = "Copied";
    setTimeout(() => share.textContent = "Copy link", 2000);
  } catch {
    transcript.note("The address of this page now holds the program. Copy it from there.");
  }
};

gallery.append(element("option", {value: DRAFT}, "Your program"));
for (const group of new Set(GALLERY.map((example) => example.group))) {
  const options = GALLERY.filter((example) => example.group === group)
      .map(({title}) => element("option", {}, title));
  gallery.append(element("optgroup", {label: group}, ...options));
}

/** @param {string} title */
function choose(title) {
  gallery.value = title;
  load(GALLERY.find((example) => example.title === title) ?? draft);
  return run();
}

gallery.onchange = () => {
  forgetLink();
  choose(gallery.value);
};

async function start() {
  let shared = null, damaged = false;
  try {
    shared = await stateIn(location.hash);
  } catch {
    damaged = true;
  }
  if (shared) {
    gallery.selectedIndex = -1;
    load(shared);
    return run();
  }
  await choose(draft.program ? DRAFT : GALLERY[0].title);
  if (damaged) transcript.note("The link is damaged or cut short, so its program could not be opened.");
}

addEventListener("hashchange", start);
connectPrompt(ask);
start();
