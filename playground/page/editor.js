// Draws the program's text, with colours and line numbers, under its text area.
import {element} from "./dom.js";

// A group's name is its class in style.css.
const TOKENS = {
  lnf: /(?<comment>;;.*)|(?<string>"(?:[^"\\]|\\.)*"?)|(?<variable>(?<![\p{L}\d-])\?[\p{L}\d'-]*)|(?<sign>^:[a-z]+|[λ←ε•∘]|\bwhere(?:\*|rec)?(?![\p{L}\d-]))/gu,
  other: /(?<comment>(?:--|#).*)|(?<sign>^:[a-z]+|[λ\\]|\b(?:let|in)\b)/gu,
};
// Colouring more than this would make the page slow.
const MAX_COLOURED = 50_000;

/** @param {string} line @param {RegExp | null} tokens */
function paintLine(line, tokens) {
  const row = element("div");
  let end = 0;
  for (const match of tokens ? line.matchAll(tokens) : []) {
    const className = Object.entries(match.groups ?? {}).find(([, text]) => text !== undefined)?.[0];
    row.append(line.slice(end, match.index), element("span", {className}, match[0]));
    end = match.index + match[0].length;
  }
  row.append(line.slice(end));
  return row;
}

/** @type {{lines: string[], tokens: RegExp | null}} */
let painted = {lines: [], tokens: null};

/**
 * Replaces only the lines that have changed, to keep typing quick in a long program.
 * @param {Element} target @param {string} text @param {string} syntax
 */
export function paint(target, text, syntax) {
  const tokens = text.length > MAX_COLOURED ? null : TOKENS[syntax === "lnf" ? "lnf" : "other"];
  const old = painted.lines, lines = text.split("\n");
  const most = tokens === painted.tokens ? Math.min(old.length, lines.length) : 0;
  let head = 0, tail = 0;
  while (head < most && old[head] === lines[head]) ++head;
  while (head + tail < most && old.at(-1 - tail) === lines.at(-1 - tail)) ++tail;

  const rows = new DocumentFragment();
  for (const line of lines.slice(head, lines.length - tail)) rows.append(paintLine(line, tokens));
  const changed = new Range();
  changed.setStart(target, head);
  changed.setEnd(target, old.length - tail);
  changed.deleteContents();
  changed.insertNode(rows);
  painted = {lines, tokens};
}
