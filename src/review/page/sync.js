// Keeps the labels and the server in step. One loop sends edits in order and, when there are none,
// asks whether the server is still there and whether another tab has changed anything.

import { api, isStale, Refusal } from './api.js';

const POLL_MS = 1500;
const MAX_RUNS = 40000; // keeps a request within the server's limit

/** @param {unknown} error */
export function explain(error) {
  if (error instanceof Refusal && error.status !== 403) return error.message;
  if (error instanceof Refusal) {
    return 'The server is gone, and another has taken its place. Open the address that it printed.';
  }
  return (
    'The server is gone. If the connection comes back, this page carries on. Otherwise ' +
    'start dormouse review again and open the new address.'
  );
}

export class Sync {
  /** @type {import('./api.js').Run[]} */
  #queue = [];
  /** @type {import('./api.js').Edit | undefined} Sent, and not yet confirmed. */
  #sent;
  #wake = () => {};
  /** @type {(() => void)[]} */
  #waiting = [];

  /**
   * @param {import('./labels.js').Labels} labels
   * @param {() => void} changed
   * @param {(text: string, serious?: boolean) => void} tell
   */
  constructor(labels, changed, tell) {
    this.labels = labels;
    this.changed = changed;
    this.tell = tell;
    this.revisions = { marks: -1, automatic: -1 };
    /** Why nothing can be saved at present; empty when all is well. */
    this.problem = '';
    /** @type {'none' | 'saved' | 'refused'} What became of this tab's latest edit. */
    this.outcome = 'none';
  }

  get unsaved() {
    return this.#sent !== undefined || this.#queue.length > 0;
  }

  async start() {
    await Promise.all([this.#loadMarks(), this.loadAutomatic()]);
    addEventListener('focus', () => this.#wake());
    addEventListener('beforeunload', (event) => {
      if (this.unsaved) event.preventDefault();
    });
    this.#loop();
  }

  /** @param {import('./api.js').Run[]} runs */
  save(runs) {
    this.#queue = this.#queue.concat(runs);
    this.#wake();
  }

  /**
   * Resolves when every edit so far is on disk, or saving has failed.
   * @returns {Promise<void>}
   */
  async settled() {
    if (this.unsaved) await new Promise((resolve) => this.#waiting.push(() => resolve(null)));
  }

  async loadAutomatic() {
    const automatic = await api.automatic();
    if (automatic.revision <= this.revisions.automatic) return;
    this.revisions.automatic = automatic.revision;
    this.labels.loadAutomatic(automatic);
    this.changed();
  }

  async #loop() {
    for (;;) {
      const before = this.problem;
      try {
        await (this.unsaved ? this.#send() : this.#poll());
        this.problem = '';
      } catch (error) {
        this.problem = explain(error);
      }
      if (this.problem !== before) this.changed();
      if (this.unsaved && !this.problem) continue;
      for (const resolve of this.#waiting.splice(0)) resolve();
      await new Promise((resolve) => {
        this.#wake = () => resolve(null);
        setTimeout(resolve, POLL_MS);
      });
    }
  }

  async #send() {
    this.#sent ??= {
      id: crypto.randomUUID(),
      revision: this.revisions.marks,
      runs: this.#queue.splice(0, MAX_RUNS),
    };
    try {
      this.revisions.marks = (await api.edit(this.#sent)).marks;
    } catch (error) {
      if (!isStale(error)) throw error;
      return this.#loadMarks();
    }
    this.#sent = undefined;
    this.outcome = 'saved';
    this.changed();
  }

  async #poll() {
    const latest = await api.revisions();
    if (latest.marks !== this.revisions.marks) await this.#loadMarks();
    if (latest.automatic > this.revisions.automatic) await this.loadAutomatic();
  }

  /** Edits that were made on older marks are dropped, and the person is told. */
  async #loadMarks() {
    const { revision, marks } = await api.marks();
    if (this.unsaved) {
      this.outcome = 'refused';
      this.tell(
        'Another tab had changed the labels, so your last edits here were not saved. ' +
          'These are the newer labels.',
        true,
      );
    } else if (this.revisions.marks >= 0) {
      this.tell('Another tab has changed the labels. These are the newer ones.');
    }
    this.#sent = undefined;
    this.#queue = [];
    this.revisions.marks = revision;
    this.labels.loadMarks(marks);
    this.changed();
  }
}
