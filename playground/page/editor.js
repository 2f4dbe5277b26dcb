// Draws the program's text, with colours and line numbers, under its text area.
import {element} from "./dom.js";

// A group's name is its class in style.css.
const TOKENS = {
  lnf: /(?<comment>;;.*)|(?<string>"(?:[^"\\]|\\.)*"?)|(?<variable>(?<![\p{L}\d-])\?[\p{L}\d'-]*)|(?<sign>^:[a-z]+|[λ←ε•∘]|\bwhere(?:\*|rec)?(?![\p{L}\d-]))/gu,
  other: /(?<comment>(?:--|#).*)|(?<sign>^:[a-z]+|[λ\\]|\b(?:let|in)\b)/gu,
};
// Colouring more than this would slow typing down.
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

/** @param {Element} target @param {string} text @param {string} syntax */
export function paint(target, text, syntax) {
  const tokens = text.length > MAX_COLOURED ? null : TOKENS[syntax === "lnf" ? "lnf" : "other"];
  const rows = new DocumentFragment();
  for (const line of text.split("\n")) rows.append(paintLine(line, tokens));
  target.replaceChildren(rows);
}
