// usage: node command.js SITE ARGUMENT...
// Runs the playground's engine as the lnf command, on a copy in memory of the working folder.
"use strict";
const fs = require("node:fs");
const path = require("node:path");

const [site, ...words] = process.argv.slice(2);

function copyInto(memory, folder) {
  for (const entry of fs.readdirSync(folder, {withFileTypes: true})) {
    const name = path.join(folder, entry.name);
    if (entry.isFile()) memory.writeFile(name, fs.readFileSync(name));
    if (!entry.isDirectory()) continue;
    memory.mkdir(name);
    copyInto(memory, name);
  }
}

require(path.resolve(site, "lnf.js"))({stdin: () => null, stdout() {}, stderr() {}}).then((engine) => {
  engine.FS.mkdir("/working");
  engine.FS.chdir("/working");
  copyInto(engine.FS, ".");
  for (const descriptor of [0, 1, 2]) {
    engine.connect(descriptor, {
      read: (_, heap, at, bytes) => fs.readSync(descriptor, heap, at, bytes),
      write: (_, heap, at, bytes) => fs.writeSync(descriptor, heap, at, bytes),
    });
  }
  process.exit(engine.callMain(words));
});
