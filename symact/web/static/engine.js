// The queue of requests to the worker. One runs at a time.
export class Engine {
  constructor(showStatus) {
    this.showStatus = showStatus;
    this.start();
  }

  start() {
    Object.assign(this, { waiting: [], running: null, isReady: false, failure: null });
    this.worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.worker.onmessage = ({ data }) => this.receive(data);
    this.worker.onerror = () => this.receive({ failed: "The page could not start. Is it served over HTTP?" });
  }

  // A request takes the place of any earlier one with its key.
  ask(request) {
    this.waiting = [...this.waiting.filter((other) => other.key !== request.key), request];
    if (this.running?.key === request.key) this.running.isStale = true;
    this.next();
  }

  next() {
    if (this.failure) return this.abandon(this.failure);
    if (!this.isReady || this.running) return;
    this.running = this.waiting.shift() ?? null;
    this.showStatus(this.running?.status ?? "", Boolean(this.running?.status));
    if (this.running) this.worker.postMessage({ task: this.running.task, fields: this.running.fields });
  }

  receive({ loading, ready, failed, crashed, block, done }) {
    if (loading) this.showStatus(loading, true);
    if (crashed) return this.stop(crashed);
    if (block?.kind === "progress") this.showStatus(block.words, true);
    else if (block && !this.running.isStale) this.running.show(block);
    if (done) {
      if (!this.running.isStale) this.running.end?.();
      this.running = null;
    }
    this.isReady ||= Boolean(ready);
    this.failure ??= failed;
    this.next();
  }

  abandon(words) {
    for (const request of [this.running, ...this.waiting]) {
      if (!request?.status || request.isStale) continue;
      request.show({ kind: "line", runs: [{ words }], style: "error" });
      request.end?.(true);
    }
    Object.assign(this, { waiting: [], running: null });
    this.showStatus(this.failure ?? "", false);
  }

  // Python cannot be interrupted from a static page, so a new worker takes over.
  stop(words = "Stopped.") {
    this.worker.onmessage = null;
    this.worker.terminate();
    this.abandon(words);
    this.start();
  }
}
