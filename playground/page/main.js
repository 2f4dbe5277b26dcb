// Joins the page's controls to the engine.
import {GALLERY} from "./assembled.js";
import {byId, element} from "./dom.js";
import {paint} from "./editor.js";
import {Engine} from "./engine.js";
import {linkTo, stateIn} from "./link.js";
import * as transcript from "./transcript.js";

const DRAFT = "lnf-draft";
const [gallery, syntax, program, input, entry, status] =
    ["gallery", "syntax", "program", "input", "entry", "status"].map(byId);
const engine = new Engine({output: transcript.show, progress: (text) => status.textContent = text});

// The fields

function state() {
  return {syntax: syntax.value, program: program.value, input: input.value, entry: entry.value};
}

function repaint() {
  paint(byId("painted"), program.value, syntax.value);
}

function setEntry(text) {
  entry.value = text;
  fitEntry();
}

function fitEntry() {
  entry.style.height = "";
  entry.style.height = `${entry.scrollHeight}px`;
}

function load(fields) {
  syntax.value = fields.syntax;
  if (!syntax.value) syntax.value = "lnf";
  program.value = fields.program;
  input.value = fields.input;
  byId("input-box").open = input.value !== "";
  setEntry(fields.entry);
  repaint();
  byId("editor").scrollTop = 0;
}

// What the user has typed outlasts a look at an example and, if the browser allows, the page.
let draft = {syntax: "lnf", program: "", input: "", entry: ""};

function keepDraft() {
  draft = {...state(), entry: ""};
  gallery.value = DRAFT;
  // The address would bring back the program as it was.
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  try {
    localStorage.setItem(DRAFT, JSON.stringify(draft));
  } catch {
    // Storage is off or full.
  }
}

function restoreDraft() {
  try {
    draft = {...draft, ...JSON.parse(localStorage.getItem(DRAFT))};
  } catch {
    // Storage is off.
  }
}

// Requests

// One that is made while another runs stops that, and replaces any that waits.
let latest = 0;

async function ask(request, before = () => {}) {
  const turn = ++latest;
  while (engine.busy) await engine.stop();
  if (turn !== latest) return {};
  before();
  const start = performance.now();
  status.textContent = "Running…";
  byId("stop").disabled = false;
  const settings = {syntax: syntax.value, input: input.value, megabytes: Number(byId("memory").value)};
  const answer = await engine.ask({...settings, ...request});
  if (document.activeElement === byId("stop")) entry.focus();
  byId("stop").disabled = true;
  status.textContent = answer.incomplete ? "" : `${((performance.now() - start) / 1000).toFixed(2)} s`;
  if (answer.prompt) byId("prompt-text").textContent = answer.prompt.trim();
  if (answer.lost) transcript.note(`${answer.lost} Its definitions are gone: Run loads the program's again.`);
  for (const file of answer.files ?? []) transcript.showFile(file, /^:replay\b/.test(request.entry));
  return answer;
}

async function run() {
  const answer = await ask({program: program.value}, transcript.clear);
  if (answer.prompt && !byId("transcript").hasChildNodes()) {
    transcript.note("Nothing was printed. The prompt below knows the program's definitions.");
  }
}

// The prompt

const entries = [];
let recalled = 0;

function remember(text) {
  if (entries.at(-1) !== text) entries.push(text);
  recalled = entries.length;
}

function recall(step) {
  if (recalled === entries.length && entry.value.trim()) entries.push(entry.value);
  recalled = Math.max(0, Math.min(entries.length, recalled + step));
  setEntry(entries[recalled] ?? "");
}

async function enter(mayGoOn) {
  const text = entry.value.trim();
  if (!text) return entry.focus();
  setEntry("");
  const answer = await ask({entry: text, mayGoOn});
  if (answer.incomplete) setEntry(`${text}\n  ${entry.value}`);
  else remember(text);
}

// Applies a command to the expression at the prompt, or else to the last one.
function watch(request) {
  const text = entry.value.trim() || entries.findLast((each) => !each.startsWith(":"));
  if (text) {
    remember(text);
    return ask(request(text));
  }
  transcript.note("Type an expression at the prompt first.");
  entry.focus();
}

entry.oninput = fitEntry;
entry.onkeydown = (event) => {
  if (event.isComposing || event.shiftKey || event.ctrlKey || event.metaKey || event.altKey) return;
  const {value, selectionStart: caret} = entry;
  // An empty line ends an entry that is still incomplete, so that its error can be seen.
  if (event.key === "Enter") enter(!/\n\s*$/.test(value));
  else if (event.key === "ArrowUp" && !value.slice(0, caret).includes("\n")) recall(-1);
  else if (event.key === "ArrowDown" && !value.slice(caret).includes("\n")) recall(1);
  else return;
  event.preventDefault();
};
byId("reduce").onclick = () => enter(false);
byId("replay").onclick = () => watch((text) => ({entry: `:replay ${text} replay.html`}));
byId("beta").onclick = () => watch((text) => ({entry: `:beta ${text}`, replay: "beta.html"}));

// The editor and the header

program.oninput = () => {
  repaint();
  keepDraft();
};
input.oninput = keepDraft;
syntax.onchange = () => {
  repaint();
  ask({changesSyntax: true});
};

let typingIn = program;
for (const field of [program, entry]) field.onfocus = () => typingIn = field;
for (const button of byId("signs").children) {
  button.onclick = () => {
    typingIn.focus();
    // Unlike a change of its value, this can be undone.
    document.execCommand("insertText", false, button.textContent);
  };
}

byId("run").onclick = () => {
  byId("right").scrollIntoView({block: "nearest"});
  run();
};
byId("stop").onclick = () => engine.stop();
addEventListener("keydown", (event) => {
  if (event.key === "Escape") engine.stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});

byId("share").onclick = async ({target: button}) => {
  const link = await linkTo(state());
  history.replaceState(null, "", link);
  try {
    await navigator.clipboard.writeText(link);
    button.textContent = "Copied";
    setTimeout(() => button.textContent = "Copy link", 2000);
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

function choose(title) {
  gallery.value = title;
  load(GALLERY.find((example) => example.title === title) ?? draft);
  return run();
}

gallery.onchange = () => {
  history.replaceState(null, "", location.pathname + location.search);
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
restoreDraft();
start();
