// The upper canvas: the whole recording or a part of it. Most keys move only the cursor, so the
// rows beneath it are kept as a picture, whose halves are drawn again only when they change.

import {
  drawConfidence,
  drawDisagreements,
  drawHypnogram,
  drawStrip,
  stageRows,
} from './label_rows.js';
import { AXIS, LEFT, Plot, RIGHT, tone } from './plot.js';
import { drawEmgPower, drawSpectrogram, visiblePieces } from './power_rows.js';

/** The strip at the top, which always shows the whole recording, ends here. */
export const STRIP_BOTTOM = 20;
const STRIP_TOP = 8;
const STRIP_HEIGHT = STRIP_BOTTOM - STRIP_TOP;
const GAP = 6;
const NARROWEST_FRAME = 10;

/** Tells whether the values given differ from those given last time. */
function changeDetector() {
  /** @type {unknown[]} */
  let last = [];
  return (/** @type {unknown[]} */ ...values) => {
    const changed = values.length !== last.length || values.some((value, i) => value !== last[i]);
    last = values;
    return changed;
  };
}

export class Overview {
  #rows = new Plot(document.createElement('canvas'));
  #framingChanged = changeDetector();
  #labelsChanged = changeDetector();
  #signalChanged = changeDetector();
  /** Where the rows of labels end and those of the signal begin. */
  #divide = 0;

  /** @param {HTMLCanvasElement} canvas @param {import('./main.js').App} app */
  constructor(canvas, app) {
    this.plot = new Plot(canvas);
    this.app = app;
  }

  get #width() {
    return Math.max(1, this.plot.width - LEFT - RIGHT);
  }

  get #axisTop() {
    return this.plot.height - AXIS - 3;
  }

  /**
   * From 0 at the left of the rows to 1 at their right.
   * @param {number} x
   */
  shareAt(x) {
    return (x - LEFT) / this.#width;
  }

  /** @param {number} epoch */
  #xOf(epoch) {
    return LEFT + ((epoch - this.app.view.first) / this.app.view.span) * this.#width;
  }

  draw() {
    const { plot } = this;
    const { labels, view } = this.app;
    plot.begin();
    const framing = [
      plot.width,
      plot.height,
      devicePixelRatio,
      tone('ink'),
      view.first,
      view.span,
      stageRows(labels).length,
      labels.hasConfidence,
    ];
    if (this.#framingChanged(...framing)) this.#rows.begin(plot.width, plot.height);
    if (this.#labelsChanged(...framing, labels.version)) this.#drawLabelRows(this.#rows);
    const pieces = visiblePieces(this.app, this.#width);
    if (this.#signalChanged(...framing, view.brightness, ...pieces.map(({ values }) => values))) {
      this.#drawSignalRows(this.#rows, pieces);
    }
    const { canvas } = this.#rows;
    plot.context.drawImage(
      canvas,
      0,
      0,
      canvas.width / devicePixelRatio,
      canvas.height / devicePixelRatio,
    );
    this.#markZoom();
    this.#markCursor();
  }

  /** @param {Plot} plot */
  #drawLabelRows(plot) {
    const { about, labels, view } = this.app;
    plot.context.clearRect(0, 0, plot.width, this.#divide);
    const room = this.#axisTop - STRIP_BOTTOM;
    let y = STRIP_TOP;
    /** @param {number} height */
    const row = (height, gap = GAP) => {
      const box = { x: LEFT, y, width: this.#width, height: Math.round(height) };
      y += box.height + gap;
      return box;
    };
    plot.rowName('All', STRIP_TOP + STRIP_HEIGHT / 2);
    drawStrip(plot, row(STRIP_HEIGHT, 8), { first: 0, span: about.epochs }, labels, labels.shown);
    drawHypnogram(plot, row(Math.min(0.4, 0.075 * stageRows(labels).length) * room), view, labels);
    if (labels.second) {
      plot.rowName('Second', y + 7);
      drawStrip(plot, row(10, 1), view, labels, labels.second);
      drawDisagreements(plot, row(4), view, labels);
    }
    if (labels.hasConfidence) drawConfidence(plot, row(0.09 * room, 3), view, labels);
    this.#divide = y - 1;
  }

  /** @param {Plot} plot @param {import('./power_rows.js').Piece[]} pieces */
  #drawSignalRows(plot, pieces) {
    plot.context.clearRect(0, this.#divide, plot.width, plot.height);
    const box = { x: LEFT, y: this.#divide + 1, width: this.#width };
    const room = this.#axisTop - 1 - box.y;
    const hasEmg = this.app.about.channels.some(({ isEmg }) => isEmg);
    const height = Math.round(hasEmg ? 0.7 * room : room);
    drawSpectrogram(plot, { ...box, height }, this.app, pieces);
    const below = { ...box, y: box.y + height + 3, height: room - height - 3 };
    if (hasEmg) drawEmgPower(plot, below, this.app, pieces);
    this.#drawAxis(plot, this.#axisTop);
  }

  /** @param {Plot} plot @param {number} y */
  #drawAxis(plot, y) {
    const { about, clock, view } = this.app;
    plot.within({ x: LEFT, y, width: this.#width, height: 4 }, () => {
      if (about.lights) plot.fill('#d8dce2', LEFT, y, this.#width, 4);
      for (const [from, to] of clock.darkPeriods()) {
        plot.fill('#000', this.#xOf(from), y, this.#xOf(to) - this.#xOf(from), 4);
      }
    });
    if (about.startSeconds === undefined) plot.text('From start', 8, y + 13, { align: 'left' });
    for (const { epoch, text } of clock.ticks(view.first, view.span, this.#width / 85)) {
      const x = Math.round(this.#xOf(epoch));
      plot.fill(tone('faint'), x, y, 1, 6);
      plot.text(text, x, y + 13, { align: x > plot.width - 30 ? 'right' : 'center' });
    }
  }

  #markZoom() {
    const { plot } = this;
    const { view } = this.app;
    const scale = this.#width / view.epochs;
    const left = Math.round(LEFT + view.first * scale);
    const right = Math.round(LEFT + (view.first + view.span) * scale);
    plot.fill(tone('plot'), LEFT, STRIP_TOP, left - LEFT, STRIP_HEIGHT, 0.55);
    plot.fill(tone('plot'), right, STRIP_TOP, LEFT + this.#width - right, STRIP_HEIGHT, 0.55);
    plot.frame(tone('ink'), 1, left - 0.5, STRIP_TOP - 1.5, right - left + 1, STRIP_HEIGHT + 3);
    plot.fill(
      tone('accent'),
      LEFT + (view.cursor + 0.5) * scale - 1,
      STRIP_TOP - 4,
      2,
      STRIP_HEIGHT + 8,
    );
  }

  /** A frame shows what the traces cover. A line there would hide the very epoch in question. */
  #markCursor() {
    const { plot } = this;
    const { view } = this.app;
    const y = STRIP_BOTTOM + 5;
    const height = this.#axisTop - y;
    plot.within({ x: LEFT - 4, y, width: this.#width + 8, height: height + 6 }, () => {
      if (view.anchor !== undefined) {
        const [first, last] = view.selection;
        const left = this.#xOf(first);
        const width = this.#xOf(last + 1) - left;
        plot.fill(tone('accent'), left, y, width, this.#divide - y, 0.3);
        plot.fill(tone('accent'), left, this.#axisTop, width, 4);
      }
      const x = Math.round(this.#xOf(view.cursor + 0.5));
      const reach = Math.round(
        Math.max(NARROWEST_FRAME, (view.traceEpochs / view.span) * this.#width) / 2,
      );
      const frame = /** @type {const} */ ([
        x - reach - 0.5,
        this.#divide + 0.5,
        2 * reach + 1,
        this.#axisTop - this.#divide,
      ]);
      plot.frame('rgb(255 255 255 / 60%)', 3, ...frame);
      plot.frame(tone('accent'), 1, ...frame);
      plot.fill(tone('accent'), x - 1, y, 2, this.#divide + 4 - y);
      plot.fill(tone('accent'), x - 1, this.#axisTop, 2, 6);
    });
  }
}
