// The lower canvas: the raw signals around the current epoch, with their labels.

import { AXIS, LEFT, PALE, Plot, RIGHT, tone } from './plot.js';

/** @typedef {import('./main.js').App} App */
/** @typedef {import('./plot.js').Box} Box */

const LABEL_TOP = 6;
const LABEL_HEIGHT = 22;
const SECOND_HEIGHT = 16;
const HEADROOM = 1.25;

/**
 * The largest of 1, 2, 5, 10, ... that is at most `limit`.
 * @param {number} limit
 */
function roundBelow(limit) {
  const decade = 10 ** Math.floor(Math.log10(limit));
  return +(decade * ([5, 2].find((factor) => factor * decade <= limit) ?? 1)).toPrecision(1);
}

/**
 * Black or white, whichever reads better on `#rrggbb`.
 * @param {string} colour
 */
function inkOn(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue > 140 ? '#000' : '#fff';
}

/**
 * The values of a channel that are on screen, with their places as shares of the width. Where many
 * fall on one of `columns`, its lowest and highest stand for them.
 * @param {App} app @param {number} channel @param {number} columns
 */
function visiblePoints({ about: { blockEpochs, epochs }, view, signals }, channel, columns) {
  /** @type {number[]} */
  const places = [];
  /** @type {number[]} */
  const values = [];
  const end = Math.min(view.traceFirst + view.traceEpochs, epochs);
  for (
    let block = Math.floor(Math.max(0, view.traceFirst) / blockEpochs);
    block * blockEpochs < end;
    block++
  ) {
    const samples = signals.trace(channel, block) ?? new Float32Array([NaN]);
    const perEpoch = samples.length / blockEpochs;
    const origin = (view.traceFirst - block * blockEpochs) * perEpoch;
    const across = view.traceEpochs * perEpoch;
    const stop = Math.min(samples.length, Math.ceil((end - block * blockEpochs) * perEpoch));
    const group = Math.max(2, Math.ceil(across / columns));
    // Groups start at fixed samples, so that the curve keeps its shape as it moves.
    for (
      let start = Math.max(0, Math.floor(origin / group) * group);
      start < stop;
      start += group
    ) {
      let [low, high] = [start, start];
      for (let i = start + 1; i < Math.min(start + group, stop); i++) {
        if (samples[i] < samples[low]) low = i;
        else if (!(samples[i] < samples[high])) high = i;
      }
      for (const i of low < high ? [low, high] : [high, low]) {
        places.push((i - origin) / across);
        values.push(samples[i]);
      }
    }
  }
  return { places, values };
}

export class Traces {
  /** @param {HTMLCanvasElement} canvas @param {App} app */
  constructor(canvas, app) {
    this.plot = new Plot(canvas);
    this.app = app;
  }

  get #epochWidth() {
    return Math.max(1, this.plot.width - LEFT - RIGHT) / this.app.view.traceEpochs;
  }

  /** @param {number} x */
  epochAt(x) {
    return this.app.view.traceFirst + (x - LEFT) / this.#epochWidth;
  }

  draw() {
    const { plot } = this;
    const { about, labels, view } = this.app;
    plot.begin();
    const top = LABEL_TOP + LABEL_HEIGHT + (labels.second ? SECOND_HEIGHT + 2 : 0) + 4;
    const area = {
      x: LEFT,
      y: top,
      width: plot.width - LEFT - RIGHT,
      height: plot.height - AXIS - top,
    };
    plot.rowName('Stage', LABEL_TOP + LABEL_HEIGHT / 2);
    if (labels.second) plot.rowName('Second', top - 4 - SECOND_HEIGHT / 2);
    const end = Math.min(view.traceFirst + view.traceEpochs, about.epochs);
    for (let epoch = Math.max(0, view.traceFirst); epoch < end; epoch++)
      this.#drawEpoch(epoch, area);

    const height = area.height / about.channels.length;
    about.channels.forEach((_, channel) => {
      this.#drawChannel(channel, { ...area, y: area.y + channel * height, height });
    });
    const x = Math.round(LEFT + (view.cursor - view.traceFirst) * this.#epochWidth);
    plot.frame(
      tone('accent'),
      2,
      x,
      LABEL_TOP - 2,
      Math.round(this.#epochWidth),
      area.y + area.height - LABEL_TOP + 2,
    );
  }

  /** Asks for the signal on both sides, so that stepping finds it at hand. */
  fetchAhead() {
    const {
      about: { blockEpochs, channels, epochs },
      view,
      signals,
    } = this.app;
    const reach = view.traceEpochs * 1.5 + blockEpochs;
    const last = Math.min(view.cursor + reach, epochs - 1);
    for (
      let block = Math.floor(Math.max(0, view.cursor - reach) / blockEpochs);
      block * blockEpochs <= last;
      block++
    ) {
      channels.forEach((_, channel) => signals.trace(channel, block));
    }
  }

  /** @param {number} epoch @param {Box} area */
  #drawEpoch(epoch, area) {
    const { plot } = this;
    const { about, clock, labels, view } = this.app;
    const x = Math.round(LEFT + (epoch - view.traceFirst) * this.#epochWidth);
    const width = Math.round(this.#epochWidth);
    const [first, last] = view.selection;
    if (epoch >= first && epoch <= last) {
      plot.fill(
        tone('accent'),
        x,
        area.y,
        width,
        area.height,
        view.anchor === undefined ? 0.05 : 0.16,
      );
    }
    plot.fill(tone('line'), x, area.y, 1, area.height + 3);
    if (epoch % Math.ceil(70 / width) === 0) {
      plot.text(clock.timeText(clock.secondsAt(epoch)), x, area.y + area.height + 11, {
        align: 'center',
      });
    }

    const stage = labels.shown[epoch];
    const { name, colour } = about.stages[stage];
    const own = labels.isManual(epoch);
    plot.fill(
      stage > 0 ? colour : tone('line'),
      x + 1,
      LABEL_TOP,
      width - 2,
      LABEL_HEIGHT,
      own ? 1 : PALE,
    );
    const confidence = own || width < 90 ? NaN : labels.confidence[epoch];
    const text =
      (width < 50 ? name[0] : name) + (confidence >= 0 ? ` ${Math.floor(100 * confidence)}%` : '');
    const style = own
      ? { font: 'bold 12px', colour: inkOn(colour) }
      : { font: 'italic 12px', colour: tone('ink') };
    if (stage > 0)
      plot.text(text, x + width / 2, LABEL_TOP + LABEL_HEIGHT / 2 + 1, {
        align: 'center',
        room: width,
        ...style,
      });
    if (labels.isFlagged(epoch)) {
      plot.fill(tone('bad'), x + 1, area.y - 3, width - 2, 3);
      plot.text('flagged', x + 5, area.y + 8, {
        align: 'left',
        colour: tone('bad'),
        room: width - 6,
      });
    }
    if (labels.second?.[epoch]) this.#drawSecond(epoch, labels.second[epoch], x, width);
  }

  /** @param {number} epoch @param {number} stage @param {number} x @param {number} width */
  #drawSecond(epoch, stage, x, width) {
    const { name, colour } = this.app.about.stages[stage];
    const y = LABEL_TOP + LABEL_HEIGHT + 2;
    const differs = this.app.labels.disagrees(epoch);
    this.plot.fill(colour, x + 1, y, width - 2, differs ? SECOND_HEIGHT : 4);
    if (!differs) return;
    const style = { colour: inkOn(colour), room: width - 4 };
    this.plot.text(`≠ ${name}`, x + width / 2, y + SECOND_HEIGHT / 2 + 1, {
      align: 'center',
      ...style,
    });
  }

  /** @param {number} channel @param {Box} box */
  #drawChannel(channel, box) {
    const { plot } = this;
    const { about, view } = this.app;
    const { name, unit, isEmg, amplitude } = about.channels[channel];
    const reach = (HEADROOM * amplitude) / (isEmg ? view.emgGain : view.eegGain);
    const scale = box.height / 2 / reach;
    const middle = box.y + box.height / 2;
    const { places, values } = visiblePoints(this.app, channel, box.width);
    const present = values.filter(Number.isFinite);
    const offset = present.reduce((sum, value) => sum + value, 0) / present.length;
    plot.within(box, () =>
      plot.curve(
        tone('trace'),
        values.length,
        (i) => box.x + places[i] * box.width,
        (i) => middle - (values[i] - offset) * scale,
      ),
    );

    const bar = roundBelow(reach);
    plot.fill(tone('ink'), box.x - 5, middle - (bar * scale) / 2, 2, bar * scale);
    plot.text(name, LEFT - 10, middle - 8, {
      font: 'bold 12px',
      colour: tone('ink'),
      room: LEFT - 14,
    });
    plot.text(`${bar} ${unit === 'uV' ? 'µV' : unit}`, LEFT - 10, middle + 8, { room: LEFT - 14 });
  }
}
