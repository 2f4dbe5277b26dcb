import js from "@eslint/js";
import globals from "globals";

const script = (known) => ({sourceType: "script", globals: known});
const given = (...names) => Object.fromEntries(names.map((name) => [name, "readonly"]));

export default [
  js.configs.recommended,
  {rules: {"eqeqeq": "error", "no-var": "error", "prefer-const": "error"}},
  {files: ["playground/page/*.js"], ignores: ["**/worker.js"], languageOptions: {globals: globals.browser}},
  {files: ["**/worker.js"], languageOptions: script({...globals.worker, ...given("loadEngine")})},
  {files: ["**/imports.js"], languageOptions: script(given("FS", "HEAPU8", "Module", "abort", "addToLibrary"))},
  {files: ["**/replay.js"], languageOptions: {globals: globals.browser}},
  {files: ["playground/tests/*.js"], languageOptions: {sourceType: "commonjs", globals: globals.node}},
];
