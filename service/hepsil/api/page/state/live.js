// An answer that follows its question. One call runs at a time, so answers cannot cross.

import { redraw } from "../base/view.js";
import { draft, problemOf, record, service } from "./service.js";

/** A call that is out of date is waited for this long, and twice as long as the last one took:
 * ending it costs the service a worker. */
const PATIENCE_MS = 1500;

export class Live {
  /** The last answer, which a later refusal does not clear. @type {Answer | null} */
  answer = null;
  /** @type {Problem | null} */
  problem = null;
  /** The model that `answer` is of. @type {Json} */
  of = null;
  /** @type {{model: Json, request: Json} | null} */
  #next = null;
  /** @type {AbortController | null} */
  #running = null;
  #deadline = 0;
  #took = 0;

  get busy() {
    return this.#running !== null;
  }

  /** @param {Json} model @param {Json} request */
  ask(model, request) {
    this.#next = { model, request };
    // Errors stay at their fields meanwhile. A lost connection or a refused key is old news.
    if (!this.problem?.errors.length) this.problem = null;
    if (this.#running) this.#giveUpSoon();
    else this.#run();
  }

  /** For when nobody waits for the answer any more. */
  stop() {
    this.#next = null;
    this.#giveUpSoon();
  }

  #giveUpSoon() {
    const running = this.#running;
    setTimeout(() => running?.abort(), this.#deadline - performance.now());
  }

  async #run() {
    while (this.#next) {
      const { model, request } = this.#next;
      const running = new AbortController();
      const started = performance.now();
      [this.#next, this.#running] = [null, running];
      this.#deadline = started + PATIENCE_MS + 2 * this.#took;
      try {
        const answer = await (service.mayDraft ? draft : record)(request, running.signal);
        [this.answer, this.of, this.problem] = [answer, model, null];
        this.#took = performance.now() - started;
      } catch (error) {
        // A refusal of what has since been typed over is no news.
        if (!this.#next) this.problem = problemOf(error);
      }
      // What waits was asked for as a draft, and must not be recorded in its place.
      if (!service.mayDraft) this.#next = null;
      redraw();
    }
    this.#running = null;
  }
}
