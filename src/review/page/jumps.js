// Finds the epochs worth looking at. `step` is 1 for the next and -1 for the previous.

/** @typedef {import('./labels.js').Labels} Labels */

/**
 * Goes on from the other end of the recording, so that nothing is missed.
 * @param {Labels} labels
 * @param {number} from
 * @param {number} step
 * @param {(epoch: number) => boolean} matches
 */
export function search({ shown: { length } }, from, step, matches) {
  for (let distance = 1; distance <= length; distance++) {
    const epoch = (from + step * distance + length) % length;
    if (matches(epoch)) return epoch;
  }
  return undefined;
}

/** @param {Labels} labels @param {number} epoch */
export const startsBout = ({ shown }, epoch) => shown[epoch] !== shown[epoch - 1];

/**
 * A run of the same disagreement counts once.
 * @param {Labels} labels
 * @param {number} epoch
 */
export const startsDisagreement = (labels, epoch) =>
  labels.disagrees(epoch) &&
  (startsBout(labels, epoch) || labels.second?.[epoch] !== labels.second?.[epoch - 1]);

/** @param {Labels} labels @param {number} epoch @returns {[number, number]} */
export function boutAround({ shown }, epoch) {
  let [first, last] = [epoch, epoch];
  while (shown[first - 1] === shown[epoch]) first--;
  while (shown[last + 1] === shown[epoch]) last++;
  return [first, last];
}

/**
 * The least confident of the model's epochs, or the one that follows `after` in that order.
 * @param {Labels} labels
 * @param {number | undefined} after
 */
export function nextDoubtful(labels, after) {
  const { confidence } = labels;
  /** @param {number} a @param {number} b */
  const precedes = (a, b) => (confidence[a] - confidence[b] || a - b) < 0;
  let best;
  for (let epoch = 0; epoch < confidence.length; epoch++) {
    if (Number.isNaN(confidence[epoch]) || labels.isManual(epoch)) continue;
    if (after !== undefined && !precedes(after, epoch)) continue;
    if (best === undefined || precedes(epoch, best)) best = epoch;
  }
  return best;
}
