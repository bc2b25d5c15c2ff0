// Fetches pieces of the recording as the plots ask for them, and keeps the latest.

import { api } from './api.js';

const MAX_KEPT = 300;
const MAX_AT_ONCE = 3; // leaves connections free for saving
const RETRY_MS = 2000;

export class Signals {
  /** @type {Map<string, Float32Array>} The least recently used come first. */
  #kept = new Map();
  /** @type {Set<string>} What the latest frame lacked, the most urgent first. */
  #wanted = new Set();
  /** @type {Set<string>} */
  #loading = new Set();

  /** @param {() => void} arrived @param {(error: unknown) => void} failed */
  constructor(arrived, failed) {
    this.arrived = arrived;
    this.failed = failed;
  }

  /** Whether the latest frame had all that it asked for. */
  get complete() {
    return this.#wanted.size === 0;
  }

  /**
   * Runs `draw`, then fetches what it lacked.
   * @param {() => void} draw
   */
  frame(draw) {
    this.#wanted.clear();
    draw();
    for (const path of this.#wanted) {
      if (this.#loading.size < MAX_AT_ONCE && !this.#loading.has(path)) this.#load(path);
    }
  }

  /** @param {number} channel @param {number} block */
  trace(channel, block) {
    return this.#get(`trace?channel=${channel}&block=${block}`, true);
  }

  /**
   * Columns of 2^level epochs each.
   * @param {number} level
   * @param {number} index
   * @param {boolean} [fetch] False to take it only if it is at hand.
   */
  tile(level, index, fetch = true) {
    return this.#get(`tile?level=${level}&index=${index}`, fetch);
  }

  /** @param {string} path @param {boolean} fetch */
  #get(path, fetch) {
    const values = this.#kept.get(path);
    if (values) {
      this.#kept.delete(path);
      this.#kept.set(path, values);
    } else if (fetch) {
      this.#wanted.add(path);
    }
    return values;
  }

  /** @param {string} path */
  async #load(path) {
    this.#loading.add(path);
    try {
      this.#kept.set(path, await api.floats(path));
      const [oldest] = this.#kept.keys();
      if (this.#kept.size > MAX_KEPT) this.#kept.delete(oldest);
    } catch (error) {
      this.failed(error);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    this.#loading.delete(path);
    this.arrived();
  }
}
