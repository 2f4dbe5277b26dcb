// What the user has typed outlasts a look at an example and, if the browser allows, the page.

const KEY = "lnf-draft";

/** @type {Fields} */
export let draft = {syntax: "lnf", program: "", input: "", entry: ""};
try {
  draft = {...draft, ...JSON.parse(localStorage.getItem(KEY) ?? "{}")};
} catch {
  // Storage is off.
}

/** @param {Fields} fields */
export function keepDraft(fields) {
  draft = {...fields, entry: ""};
  try {
    localStorage.setItem(KEY, JSON.stringify(draft));
  } catch {
    // Storage is off or full.
  }
}
