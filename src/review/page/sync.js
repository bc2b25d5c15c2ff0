// Keeps the labels and the server in step. One loop sends edits in order and, when there are none,
// asks whether the server is still there and whether another tab has changed anything.

import { api, isStale, Refusal } from './api.js';
import { UnsavedStore } from './unsaved.js';

const POLL_MS = 1500;
const MAX_RUNS = 40000; // keeps a request within the server's limit

/** @param {number} count */
const epochs = (count) => `${count} epoch${count === 1 ? '' : 's'}`;

/** @param {unknown} error */
export function explain(error) {
  if (error instanceof Refusal && error.status !== 403) return error.message;
  if (error instanceof Refusal) {
    return 'The server is gone, and another has taken its place. Open the address that it printed.';
  }
  return (
    'The server is gone. If the connection comes back, this page carries on. Otherwise ' +
    'start dormouse review again and open the new address in this browser.'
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
    this.store = new UnsavedStore(labels.about);
    /** The marks that the file holds, as far as this tab knows. */
    this.confirmed = new Uint8Array(labels.about.epochs);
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
    this.store.adopt((marks) => this.#restore(marks));
    addEventListener('focus', () => this.#wake());
    addEventListener('beforeunload', (event) => {
      if (this.unsaved) event.preventDefault();
    });
    this.#loop();
  }

  /** @param {import('./api.js').Run[]} runs */
  save(runs) {
    this.#queue = this.#queue.concat(runs);
    this.store.write(this.#unsavedMarks());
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
    this.store.write(this.#unsavedMarks());
    try {
      this.revisions.marks = (await api.edit(this.#sent)).marks;
    } catch (error) {
      if (!isStale(error)) throw error;
      return this.#loadMarks();
    }
    for (const [first, count, mark] of this.#sent.runs) {
      this.confirmed.fill(mark, first, first + count);
    }
    this.#sent = undefined;
    this.store.write(this.#unsavedMarks());
    this.outcome = 'saved';
    this.changed();
  }

  async #poll() {
    const latest = await api.revisions();
    if (latest.marks !== this.revisions.marks) await this.#loadMarks();
    if (latest.automatic > this.revisions.automatic) await this.loadAutomatic();
  }

  /** Takes the server's marks, and lays this tab's unsaved edits over them. */
  async #loadMarks() {
    const { revision, marks } = await api.marks();
    const unsaved = this.#unsavedMarks();
    const isFirst = this.revisions.marks < 0;
    this.#sent = undefined;
    this.#queue = [];
    this.revisions.marks = revision;
    this.confirmed.set(marks);
    this.labels.loadMarks(marks);
    const { conflicts } = this.#replay(unsaved);
    if (conflicts > 0) {
      this.outcome = 'refused';
      this.tell(
        `Another tab had changed ${epochs(conflicts)} that you edited here. Its labels stand there.`,
        true,
      );
    } else if (!isFirst) {
      this.tell('Another tab has changed the labels. These are the newer ones.');
    }
    this.changed();
  }

  /** @param {import('./unsaved.js').UnsavedMark[]} marks That an earlier tab left. */
  #restore(marks) {
    const { replayed, conflicts } = this.#replay(marks);
    const news = [];
    if (replayed > 0) news.push(`Your unsaved edits of ${epochs(replayed)} are restored.`);
    if (conflicts > 0) news.push(`An unsaved edit of ${epochs(conflicts)} gave way to a later one.`);
    if (news.length > 0) this.tell(news.join(' '), true);
    this.changed();
  }

  /**
   * Makes edits again, except where somebody has given the epoch another label since.
   * @param {import('./unsaved.js').UnsavedMark[]} unsaved
   */
  #replay(unsaved) {
    const present = this.labels.marks;
    const missing = unsaved.filter(({ epoch, mark }) => present[epoch] !== mark);
    const free = missing.filter(({ epoch, replaces }) => replaces.includes(present[epoch]));
    const marks = new Map(free.map(({ epoch, mark }) => [epoch, mark]));
    this.labels.change(0, present.length - 1, (mark, epoch) => marks.get(epoch) ?? mark);
    this.save(free.map(({ epoch, mark }) => [epoch, 1, mark]));
    return { replayed: free.length, conflicts: missing.length - free.length };
  }

  /** @returns {import('./unsaved.js').UnsavedMark[]} */
  #unsavedMarks() {
    /** @type {Map<number, import('./unsaved.js').UnsavedMark>} */
    const marks = new Map();
    const sent = this.#sent?.runs ?? [];
    [...sent, ...this.#queue].forEach(([first, count, mark], position) => {
      for (let epoch = first; epoch < first + count; epoch++) {
        const replaces = marks.get(epoch)?.replaces ?? [this.confirmed[epoch]];
        if (position < sent.length) replaces[1] = mark;
        marks.set(epoch, { epoch, mark, replaces });
      }
    });
    return [...marks.values()];
  }
}
