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

// Emscripten's own standard streams would be terminals, and go a line at a time.
addToLibrary({
  $connect__deps: ["$FS"],
  /** @type {Instance["connect"]} */
  $connect: (descriptor, operations) => {
    const stream = FS.getStream(descriptor);
    delete stream.tty;
    stream.stream_ops = operations;
    const name = ["/dev/stdin", "/dev/stdout", "/dev/stderr"][descriptor];
    FS.unlink(name);
    FS.symlink(`/proc/self/fd/${descriptor}`, name);
  },
});

// The command calls libedit only on a terminal, and Abseil waits only for another thread.
const NEVER_CALLED = `el_deletestr el_end el_get el_init el_resize el_set el_source el_wgets
  el_winsertstr el_wline el_wset history_w history_wend history_winit sem_timedwait`;
for (const name of NEVER_CALLED.split(/\s+/)) {
  addToLibrary({[name]: () => abort("there is no terminal, and no other thread")});
}
