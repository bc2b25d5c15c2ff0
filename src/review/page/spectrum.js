// The EEG's spectrum in the current epoch, on a fixed scale of dB.

import { AXIS, tone } from './plot.js';

const DELTA = { name: 'δ', from: 0.5, to: 4 };
const THETA = { name: 'θ', from: 6, to: 9 };

/** @param {Float32Array} decibels @param {number} binHz @param {typeof DELTA} band */
const powerIn = (decibels, binHz, { from, to }) =>
  decibels
    .subarray(from / binHz - 1, to / binHz)
    .reduce((sum, value) => sum + 10 ** (value / 10), 0);

/** @param {import('./plot.js').Plot} plot @param {import('./main.js').App} app */
export function drawSpectrum(plot, { about, view, signals }) {
  const { bins, binHz, tileColumns, eegDecibels } = about;
  plot.begin();
  const box = { x: 4, y: 6, width: plot.width - 8, height: plot.height - 6 - AXIS };
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  /** @param {number} hertz */
  const xOf = (hertz) => box.x + (hertz / (bins * binHz)) * box.width;
  for (const { name, from, to } of [DELTA, THETA]) {
    plot.fill(tone('line'), xOf(from), box.y, xOf(to) - xOf(from), box.height, 0.4);
    plot.text(name, xOf((from + to) / 2), bottom - 9, { align: 'center' });
  }
  plot.text('EEG power', right, box.y + 8);
  plot.fill(tone('line'), box.x, bottom, box.width, 1);
  for (let hertz = 0; hertz < bins * binHz; hertz += 5) {
    plot.text(String(hertz), xOf(hertz), bottom + 11, { align: 'center' });
  }
  plot.text('Hz', right, bottom + 11);

  const tile = signals.tile(0, Math.floor(view.cursor / tileColumns));
  if (!tile) return;
  const start = (view.cursor % tileColumns) * (bins + 1);
  const decibels = tile.subarray(start, start + bins);
  const ratio = powerIn(decibels, binHz, THETA) / powerIn(decibels, binHz, DELTA);
  if (ratio > 0) plot.text(`θ/δ ${ratio.toFixed(2)}`, right, box.y + 24, { colour: tone('ink') });
  const [low, high] = [eegDecibels[0] - 2, eegDecibels[1] + 5];
  /** @param {number} bin */
  const yOf = (bin) => bottom - (box.height * (decibels[bin] - low)) / (high - low);
  plot.within(box, () =>
    plot.curve(tone('trace'), bins, (bin) => xOf((bin + 1) * binHz), yOf, 1.5),
  );
}
