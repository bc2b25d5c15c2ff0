// Keeps the edits that the server has not confirmed in the browser's storage, so that they outlast
// this tab, the browser and the server. They are sent again when the same file is next opened.

import { FLAG } from './api.js';

/**
 * An unsaved mark. `replaces` lists the marks that the file may hold there unless somebody else has
 * changed it: the last one that was confirmed, and one that was on its way.
 * @typedef {{epoch: number, mark: number, replaces: number[]}} UnsavedMark
 */

export class UnsavedStore {
  /** @param {import('./api.js').Description} about */
  constructor(about) {
    this.names = about.stages.map(({ name }) => name);
    this.prefix = `unsaved ${about.identity} `;
    this.key = this.prefix + crypto.randomUUID(); // Each tab has its own.
  }

  /** @param {UnsavedMark[]} marks Replaces all that this tab has stored. */
  write(marks) {
    try {
      if (marks.length === 0) return localStorage.removeItem(this.key);
      const rows = marks.map(({ epoch, mark, replaces }) => [epoch, mark, ...replaces]);
      localStorage.setItem(this.key, JSON.stringify({ names: this.names, rows }));
    } catch {
      // Storage is full or turned off. The edits are still sent, and leaving the page still asks.
    }
  }

  /**
   * Hands over what earlier tabs left, and forgets it once `keep` has stored it as this tab's own.
   * @param {(marks: UnsavedMark[]) => void} keep
   */
  adopt(keep) {
    try {
      for (const key of Object.keys(localStorage).filter((one) => one.startsWith(this.prefix))) {
        if (key === this.key) continue;
        const marks = this.#read(key);
        // A stage of the lab's own is known only if --stages names it, so this waits for that.
        if (marks.some(({ mark }) => mark < 0)) continue;
        keep(marks);
        localStorage.removeItem(key);
      }
    } catch {
      // Storage is turned off, so nothing was left in it.
    }
  }

  /**
   * A mark is a position among the stages, whose order may have changed since it was stored.
   * @param {string} key
   * @returns {UnsavedMark[]}
   */
  #read(key) {
    /** @type {{names: string[], rows: number[][]}} */
    const { names, rows } = JSON.parse(localStorage.getItem(key) ?? '{"names": [], "rows": []}');
    const translate = (/** @type {number} */ mark) => {
      const position = this.names.indexOf(names[mark % FLAG]);
      return position < 0 ? -1 : position | (mark & FLAG);
    };
    return rows.map(([epoch, mark, ...replaces]) => ({
      epoch,
      mark: translate(mark),
      replaces: replaces.map(translate),
    }));
  }
}
