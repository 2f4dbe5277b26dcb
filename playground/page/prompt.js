// The prompt: its field, the entries before, and the ways to run one.
import {byId} from "./dom.js";
import {note} from "./transcript.js";

export const entry = byId("entry", HTMLTextAreaElement);

/** @type {string[]} */
const entries = [];
let recalled = 0;

function fit() {
  entry.style.height = "";
  entry.style.height = `${entry.scrollHeight}px`;
}

/** @param {string} text */
export function setEntry(text) {
  entry.value = text;
  fit();
}

/** @param {string} text */
function remember(text) {
  if (entries.at(-1) !== text) entries.push(text);
  recalled = entries.length;
}

/** @param {number} step */
function recall(step) {
  if (recalled === entries.length && entry.value.trim()) entries.push(entry.value);
  recalled = Math.max(0, Math.min(entries.length, recalled + step));
  setEntry(entries[recalled] ?? "");
}

/** @param {(task: Task) => Promise<Answer>} ask */
export function connectPrompt(ask) {
  /** @param {boolean} mayGoOn */
  async function enter(mayGoOn) {
    const text = entry.value.trim();
    if (!text) return entry.focus();
    setEntry("");
    const answer = await ask({entry: text, mayGoOn});
    if (answer.incomplete) setEntry(`${text}\n  ${entry.value}`);
    else remember(text);
  }

  /**
   * Applies a command to the expression at the prompt, or else to the last one.
   * @param {(text: string) => Task} command
   */
  function watch(command) {
    const text = entry.value.trim() || entries.findLast((each) => !each.startsWith(":"));
    if (text) {
      remember(text);
      return ask(command(text));
    }
    note("Type an expression at the prompt first.");
    return entry.focus();
  }

  entry.oninput = fit;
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
  byId("reduce", HTMLButtonElement).onclick = () => enter(false);
  byId("replay", HTMLButtonElement).onclick = () => watch((text) => ({entry: `:replay ${text} replay.html`}));
  byId("beta", HTMLButtonElement).onclick = () => watch((text) => ({entry: `:beta ${text}`, replay: "beta.html"}));
}
