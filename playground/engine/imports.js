// What the engine calls in JavaScript. Emscripten reads this file when it links.
addToLibrary({
  PageWrite__sig: "ipi",
  PageWrite: (text, bytes) => Module.page.write(HEAPU8.slice(text, text + bytes)),
  PageReport__sig: "vipi",
  PageReport: (topic, text, bytes) => Module.page.report(topic, HEAPU8.slice(text, text + bytes)),
  PageProgress__sig: "vpi",
  PageProgress: (text, bytes) => Module.page.progress(HEAPU8.slice(text, text + bytes)),
  PageTick__sig: "v",
  PageTick: () => Module.page?.tick(),
});

// The command calls libedit only on a terminal, and never has one here.
const LIBEDIT = ["el_end", "el_get", "el_init", "el_resize", "el_set", "el_source", "el_wdeletestr", "el_wgets", "el_winsertstr", "el_wline", "el_wset", "history_w", "history_wend", "history_winit"];
for (const name of LIBEDIT) addToLibrary({[name]: () => abort("there is no terminal")});
