// The overview's rows that come from labels. A pixel may stand for many epochs, or the reverse.

import { FLAG } from './api.js';
import { PALE, tone } from './plot.js';

/** @typedef {import('./plot.js').Plot} Plot */
/** @typedef {import('./plot.js').Box} Box */
/** @typedef {import('./labels.js').Labels} Labels */
/** @typedef {{first: number, span: number}} Stretch In epochs. */

/**
 * Calls `visit` for each column of pixels, or for each epoch if that is wider.
 * @param {Box} box
 * @param {Stretch} stretch
 * @param {(x: number, width: number, from: number, to: number) => void} visit
 */
function eachColumn(box, { first, span }, visit) {
  /** @param {number} pixel */
  const epochAt = (pixel) => Math.floor(first + (pixel / box.width) * span);
  const end = Math.ceil(first + span - 1e-6);
  for (let left = 0, right = 1; left < box.width; left = right++) {
    const from = epochAt(left);
    while (right < box.width && epochAt(right) === from) right++;
    visit(box.x + left, right - left, from, right < box.width ? epochAt(right) : end);
  }
}

/**
 * The stages that get a row: the usual three, and any other that occurs.
 * @param {Labels} labels
 */
export function stageRows({ about, shownCounts }) {
  const usual = ['Wake', 'NREM', 'REM'];
  const others = about.stages
    .map((_, stage) => stage)
    .filter(
      (stage) => stage > 0 && shownCounts[stage] > 0 && !usual.includes(about.stages[stage].name),
    );
  return [
    ...usual.map((name) => about.stages.findIndex((stage) => stage.name === name)),
    ...others,
  ];
}

/**
 * A bar's height tells the stage's share of its column, and a single epoch still shows.
 * @param {Plot} plot @param {Box} box @param {Stretch} stretch @param {Labels} labels
 */
export function drawHypnogram(plot, box, stretch, labels) {
  const {
    shown,
    marks,
    about: { stages },
  } = labels;
  const rows = stageRows(labels);
  const pitch = box.height / rows.length;
  rows.forEach((stage, row) =>
    plot.rowName(stages[stage].name, box.y + (row + 0.5) * pitch, 'ink'),
  );
  const all = new Uint32Array(stages.length);
  const own = new Uint32Array(stages.length);
  eachColumn(box, stretch, (x, width, from, to) => {
    all.fill(0);
    own.fill(0);
    let flagged = false;
    for (let epoch = from; epoch < to; epoch++) {
      all[shown[epoch]]++;
      own[marks[epoch] % FLAG]++;
      flagged ||= marks[epoch] >= FLAG;
    }
    if (all[0] > 0) plot.fill(tone('line'), x, box.y, width, box.height, 0.45);
    rows.forEach((stage, row) => {
      if (all[stage] === 0) return;
      const height = Math.max(2, Math.round(((pitch - 2) * all[stage]) / (to - from)));
      const y = Math.round(box.y + (row + 0.5) * pitch - height / 2);
      plot.fill(stages[stage].colour, x, y, width, height, own[stage] > 0 ? 1 : PALE);
    });
    if (flagged) plot.fill(tone('bad'), x, box.y - 2, width, 3);
  });
}

/**
 * One strip in the colour of each column's commonest stage.
 * @param {Plot} plot @param {Box} box @param {Stretch} stretch @param {Labels} labels
 * @param {Uint8Array} hypnogram
 */
export function drawStrip(plot, box, stretch, { about: { stages } }, hypnogram) {
  const counts = new Uint32Array(stages.length);
  eachColumn(box, stretch, (x, width, from, to) => {
    counts.fill(0);
    let commonest = 0;
    for (let epoch = from; epoch < to; epoch++) {
      const stage = hypnogram[epoch];
      if (stage > 0 && ++counts[stage] > counts[commonest]) commonest = stage;
    }
    plot.fill(commonest > 0 ? stages[commonest].colour : tone('line'), x, box.y, width, box.height);
  });
}

/** @param {Plot} plot @param {Box} box @param {Stretch} stretch @param {Labels} labels */
export function drawDisagreements(plot, box, stretch, labels) {
  eachColumn(box, stretch, (x, width, from, to) => {
    let count = 0;
    for (let epoch = from; epoch < to; epoch++) count += Number(labels.disagrees(epoch));
    const strength = Math.max(0.2, Math.sqrt(count / (to - from)));
    if (count > 0) plot.fill(tone('bad'), x, box.y, width, box.height, strength);
  });
}

/**
 * Doubt hangs from the top: pale to each column's lowest confidence, and dark to its mean.
 * @param {Plot} plot @param {Box} box @param {Stretch} stretch @param {Labels} labels
 */
export function drawConfidence(plot, box, stretch, { confidence, marks }) {
  const lowestShown = 0.3;
  /** @param {number} value */
  const depth = (value) => box.height * Math.min(1, (1 - value) / (1 - lowestShown));
  plot.rowName('Confidence', box.y + box.height / 2);
  plot.fill(tone('line'), box.x, box.y, box.width, 1);
  eachColumn(box, stretch, (x, width, from, to) => {
    let [lowest, sum] = [1, 0];
    for (let epoch = from; epoch < to; epoch++) {
      const value = marks[epoch] % FLAG || Number.isNaN(confidence[epoch]) ? 1 : confidence[epoch];
      lowest = Math.min(lowest, value);
      sum += value;
    }
    if (depth(lowest) < 1) return;
    plot.fill(tone('faint'), x, box.y, width, depth(lowest), 0.3);
    plot.fill(tone('faint'), x, box.y, width, depth(sum / (to - from)));
  });
}
