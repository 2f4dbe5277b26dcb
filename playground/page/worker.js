// Runs the engine, one request at a time. engine.js is the other end.
"use strict";
importScripts("lnf.js");

const TOPICS = ["error", "warning", "hint", "statistics", "watch"];
const FOLDER = "/playground";
const TICK_MS = 50;
const MAX_CHARACTERS = 200_000;
const MAX_FILE_BYTES = 32 << 20;
/** @type {[RegExp, string][]} What the engine's messages, written for the command, mean here. */
const ADVICE = [
  [/No such file or directory/, "The playground cannot see your files. Paste the text into the program or its standard input."],
  [/--max-memory/, "Memory, at the top of the page, sets this limit."],
];

/** @type {Instance} */
let engine;
let session = 0, input = new Uint8Array().values();
/** @type {Job | null} The one that is being served. */
let job = null;

/** @param {News} news */
const tell = (news) => postMessage(news);

/**
 * Calls a function of bridge.cc on the session.
 * @template {keyof Results} R
 * @param {string} name
 * @param {R} result
 * @param {string | number} [argument]
 */
function call(name, result, argument) {
  const type = typeof argument === "string" ? "string" : "number";
  return argument === undefined
    ? engine.ccall("Playground" + name, result, ["pointer"], [session])
    : engine.ccall("Playground" + name, result, ["pointer", type], [session, argument]);
}

/**
 * No message reaches a busy worker, and shared memory needs headers that not every host sends. So
 * the page asks for a stop by revoking the address of a blob. Reading it touches no network.
 * @param {string} address
 */
function isRevoked(address) {
  const request = new XMLHttpRequest();
  request.open("GET", address, false);
  try {
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

class Job {
  /** @type {Piece[]} */
  #pieces = [];
  #room = MAX_CHARACTERS;
  #decoder = new TextDecoder();
  #lastTick = performance.now();
  #stopped = false;

  /** @param {string} lease */
  constructor(lease) {
    this.lease = lease;
  }

  /** @param {string} kind @param {string} text @returns whether there is room for more */
  add(kind, text) {
    if (this.#room <= 0) return false;
    this.#pieces.push({kind, text: text.slice(0, this.#room)});
    this.#room -= text.length;
    if (this.#room <= 0) {
      const most = MAX_CHARACTERS.toLocaleString("en");
      this.#pieces.push({kind: "note", text: `Stopped: the playground shows at most ${most} characters at a time.`});
      this.#stop();
    }
    this.tick();
    return this.#room > 0;
  }

  /** @param {Uint8Array} bytes */
  write(bytes) {
    return this.add("result", this.#decoder.decode(bytes, {stream: true}));
  }

  tick() {
    if (performance.now() - this.#lastTick < TICK_MS) return;
    this.flush();
    if (this.#stopped || isRevoked(this.lease)) this.#stop();
    this.#lastTick = performance.now();
  }

  flush() {
    if (this.#pieces.length > 0) tell({pieces: this.#pieces.splice(0)});
  }

  #stop() {
    this.#stopped = true;
    call("Interrupt", "void");
  }
}

/** @param {Uint8Array} bytes */
const decode = (bytes) => new TextDecoder().decode(bytes);
/** @type {Page} */
const page = {
  write: (bytes) => job?.write(bytes) ?? false,
  report(topic, bytes) {
    const text = decode(bytes);
    job?.add(TOPICS[topic], text + "\n");
    const advice = TOPICS[topic] === "error" && ADVICE.find(([sign]) => sign.test(text));
    if (advice) job?.add("note", advice[1]);
  },
  progress: (bytes) => tell({progress: decode(bytes)}),
  tick: () => job?.tick(),
};

// A program's files are in memory, and last as long as its session.
function fileNames() {
  return engine.FS.readdir(FOLDER).filter((name) => engine.FS.isFile(engine.FS.lstat(name).mode));
}

// The files that were written since the last call, which marked the others with the time 0.
function takeNewFiles() {
  const names = fileNames().filter((name) => engine.FS.lstat(name).mtime.getTime() !== 0);
  return names.map((name) => {
    const fits = engine.FS.lstat(name).size <= MAX_FILE_BYTES;
    engine.FS.utime(name, 0, 0);
    return {name, bytes: fits ? engine.FS.readFile(name) : null};
  });
}

/** @param {Order} request */
function reset(request) {
  if (session) call("Close", "void");
  for (const name of fileNames()) engine.FS.unlink(name);
  session = engine.ccall("PlaygroundOpen", "pointer");
  call("SetSyntax", "void", request.syntax);
  input = new TextEncoder().encode(request.input).values();
}

/** @param {Order} request @param {Job} job @returns {Answer} */
function serve(request, job) {
  if (!session || request.program !== undefined) reset(request);
  if (request.changesSyntax) call("SetSyntax", "void", request.syntax);
  call("SetMemory", "void", request.megabytes);
  call("SetReplay", "void", request.replay ?? "");
  if (request.mayGoOn && call("IsIncomplete", "boolean", request.entry)) return {incomplete: true};
  if (request.entry !== undefined) {
    job.add("echo", call("Prompt", "string") + request.entry + "\n");
    job.flush();
    call("Enter", "void", request.entry);
  }
  if (request.program) call("Run", "void", request.program);
  return {prompt: call("Prompt", "string"), files: takeNewFiles()};
}

const loaded = loadEngine({page, stdin: () => input.next().value ?? null}).then((module) => {
  engine = module;
  for (const descriptor of [1, 2]) {
    engine.connect(descriptor, {
      write(_, heap, at, bytes) {
        const text = new Uint8Array(heap.subarray(at, at + bytes));
        if (descriptor === 1) job?.write(text);
        else job?.add("warning", decode(text));
        return bytes;
      },
    });
  }
  engine.FS.mkdir(FOLDER);
  engine.FS.chdir(FOLDER);
});

/** @param {MessageEvent<Order>} event */
onmessage = async ({data: request}) => {
  try {
    await loaded;
    job = new Job(request.lease);
    const done = serve(request, job);
    job.flush();
    tell({done});
  } catch (error) {
    job?.flush();
    // Browsers differ in what they call an overflow of their stack.
    const deep = /call stack|recursion/i.test(String(error));
    tell({crash: deep ? "The program is nested too deeply for this browser." : `The engine failed: ${error}`});
  }
  job = null;
};
