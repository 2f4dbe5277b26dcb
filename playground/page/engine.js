// The page's end of worker.js.

// How long the engine may take to heed a stop. Only arithmetic on huge numbers takes longer.
const PATIENCE_MS = 2000;

export class Engine {
  /** @type {Worker | null} */
  #worker = null;
  /** @type {{lease: string, answer: Promise<Answer>, resolve(answer: Answer): void} | null} */
  #pending = null;
  /** @type {number | undefined} */
  #patience;

  /** @param {{output(pieces: Piece[]): void, progress(text: string): void}} listener */
  constructor(listener) {
    this.listener = listener;
  }

  get busy() {
    return this.#pending !== null;
  }

  /** @param {Task & Settings} request */
  ask(request) {
    this.#worker ??= this.#start();
    const lease = URL.createObjectURL(new Blob(["go on"]));
    this.#worker.postMessage({...request, lease});
    /** @type {(answer: Answer) => void} */
    let resolve = () => {};
    /** @type {Promise<Answer>} */
    const answer = new Promise((given) => resolve = given);
    this.#pending = {lease, answer, resolve};
    return answer;
  }

  // Returns once the engine is idle.
  async stop() {
    const pending = this.#pending;
    if (!pending) return;
    URL.revokeObjectURL(pending.lease);
    this.#patience ??= setTimeout(() => this.#abandon("The engine had to be restarted to stop it."),
                                  PATIENCE_MS);
    await pending.answer;
  }

  #start() {
    const worker = new Worker("worker.js");
    worker.onerror = () => this.#abandon("The engine could not be loaded.");
    /** @param {MessageEvent<News>} event */
    worker.onmessage = ({data}) => {
      if (data.pieces) this.listener.output(data.pieces);
      if (data.progress) this.listener.progress(data.progress);
      if (data.done) this.#finish(data.done);
      if (data.crash) this.#abandon(data.crash);
    };
    return worker;
  }

  /** @param {string} reason */
  #abandon(reason) {
    if (!this.#worker) return;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = null;
    this.#finish({lost: reason});
  }

  /** @param {Answer} answer */
  #finish(answer) {
    if (!this.#pending) return;
    const {lease, resolve} = this.#pending;
    this.#pending = null;
    URL.revokeObjectURL(lease);
    clearTimeout(this.#patience);
    this.#patience = undefined;
    resolve(answer);
  }
}
