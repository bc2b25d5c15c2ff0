// The person's labels over the model's, as the page shows them, and the history of edits.

import { FLAG } from './api.js';

/** @typedef {import('./api.js').Run} Run */
/** @typedef {{first: number, before: Uint8Array, after: Uint8Array}} Change */
/** @typedef {{scoring: number}} Scoring The revision that undoing or redoing it starts from. */

/** @param {number} first @param {Uint8Array} marks */
function runsOf(first, marks) {
  /** @type {Run[]} */
  const runs = [];
  marks.forEach((mark, i) => {
    if (i > 0 && mark === marks[i - 1]) runs[runs.length - 1][1]++;
    else runs.push([first + i, 1, mark]);
  });
  return runs;
}

export class Labels {
  /** @param {import('./api.js').Description} about */
  constructor(about) {
    this.about = about;
    this.marks = new Uint8Array(about.epochs);
    this.automatic = new Uint8Array(about.epochs);
    /** The person's stage where there is one, else the model's. */
    this.shown = new Uint8Array(about.epochs);
    /** NaN where unknown. */
    this.confidence = new Float32Array(about.epochs).fill(NaN);
    this.hasConfidence = false;
    /** @type {import('./api.js').Automatic['reasons']} */
    this.reasons = [];
    this.second = about.second && Uint8Array.from(about.second.stages);
    /** Epochs with each mark, and with each shown stage. */
    this.markCounts = new Uint32Array(2 * FLAG);
    this.shownCounts = new Uint32Array(FLAG);
    /** Grows with every change, so that plots know when to draw again. */
    this.version = 0;
    /** @type {(Change | Scoring)[]} */
    this.done = [];
    /** @type {(Change | Scoring)[]} */
    this.undone = [];
  }

  /** @param {number} epoch */
  isManual(epoch) {
    return this.marks[epoch] % FLAG !== 0;
  }

  /** @param {number} epoch */
  isFlagged(epoch) {
    return this.marks[epoch] >= FLAG;
  }

  /** @param {number} epoch */
  disagrees(epoch) {
    const other = this.second?.[epoch] ?? 0;
    return other !== 0 && this.shown[epoch] !== 0 && other !== this.shown[epoch];
  }

  /** @param {number} epoch */
  reason(epoch) {
    return this.reasons.find(([first, count]) => epoch >= first && epoch < first + count)?.[2];
  }

  get manualCount() {
    return this.about.epochs - this.markCounts[0] - this.markCounts[FLAG];
  }

  /** How many more epochs of each class calibration needs; flagged ones do not count. */
  get shortfalls() {
    return this.about.needs
      .map(({ stage, counted, epochs }) => ({
        stage,
        epochs: counted.reduce((left, label) => left - this.markCounts[label], epochs),
      }))
      .filter(({ epochs }) => epochs > 0);
  }

  /**
   * Marks from the server, to which this tab's history does not apply.
   * @param {number[]} marks
   */
  loadMarks(marks) {
    this.marks.set(marks);
    this.done = [];
    this.undone = [];
    this.#merge();
  }

  /** @param {import('./api.js').Automatic} automatic */
  loadAutomatic({ stages, confidence, reasons }) {
    this.automatic.set(stages);
    this.confidence.fill(NaN).set(confidence.map((value) => value ?? NaN));
    this.hasConfidence = confidence.length > 0;
    this.reasons = reasons;
    this.#merge();
  }

  /**
   * Gives epochs `first` to `last` new marks, and returns what the server must be told.
   * @param {number} first
   * @param {number} last
   * @param {(mark: number, epoch: number) => number} newMark
   */
  change(first, last, newMark) {
    const before = this.marks.slice(first, last + 1);
    const after = before.map((mark, i) => newMark(mark, first + i));
    if (after.every((mark, i) => mark === before[i])) return [];
    this.done.push({ first, before, after });
    this.undone = [];
    return this.put(first, after);
  }

  /**
   * As `change`, leaving the history alone.
   * @param {number} first
   * @param {Uint8Array} marks
   */
  put(first, marks) {
    this.marks.set(marks, first);
    this.#merge();
    return runsOf(first, marks);
  }

  /**
   * The server keeps one earlier scoring, so only the latest can be undone.
   * @param {number} revision
   */
  recordScoring(revision) {
    this.done = [...this.done.filter((step) => !('scoring' in step)), { scoring: revision }];
    this.undone = [];
  }

  #merge() {
    const { marks, automatic, shown, markCounts, shownCounts } = this;
    markCounts.fill(0);
    shownCounts.fill(0);
    for (let epoch = 0; epoch < marks.length; epoch++) {
      shown[epoch] = marks[epoch] % FLAG || automatic[epoch];
      markCounts[marks[epoch]]++;
      shownCounts[shown[epoch]]++;
    }
    this.version++;
  }
}
