// The page's end of worker.js.

// How long the engine may take to heed a stop. Only arithmetic on huge numbers takes longer.
const PATIENCE_MS = 2000;

export class Engine {
  #worker = null;
  #pending = null;

  // `listener` has output(pieces) and progress(text).
  constructor(listener) {
    this.listener = listener;
  }

  get busy() {
    return this.#pending !== null;
  }

  // Gives the worker's answer, or {lost: reason} if its session is gone.
  ask(request) {
    this.#worker ??= this.#start();
    const lease = URL.createObjectURL(new Blob(["go on"]));
    this.#worker.postMessage({...request, lease});
    const pending = this.#pending = {lease};
    return pending.answer = new Promise((resolve) => pending.resolve = resolve);
  }

  // Returns once the engine is idle.
  async stop() {
    const pending = this.#pending;
    if (!pending) return;
    URL.revokeObjectURL(pending.lease);
    pending.timer ??= setTimeout(() => this.#abandon("The engine had to be restarted to stop it."),
                                 PATIENCE_MS);
    await pending.answer;
  }

  #start() {
    const worker = new Worker("worker.js");
    worker.onerror = () => this.#abandon("The engine could not be loaded.");
    worker.onmessage = ({data}) => {
      if (data.pieces) this.listener.output(data.pieces);
      if (data.progress) this.listener.progress(data.progress);
      if (data.done) this.#finish(data.done);
      if (data.crash) this.#abandon(data.crash);
    };
    return worker;
  }

  #abandon(reason) {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = null;
    this.#finish({lost: reason});
  }

  #finish(answer) {
    const {lease, timer, resolve} = this.#pending;
    this.#pending = null;
    URL.revokeObjectURL(lease);
    clearTimeout(timer);
    resolve(answer);
  }
}
