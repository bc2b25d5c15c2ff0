// The overview's rows that come from the signal, pieced together from tiles as a map is.

import { LEFT, tone } from './plot.js';
import { clamp } from './view.js';

/** @typedef {import('./plot.js').Plot} Plot */
/** @typedef {import('./plot.js').Box} Box */
/** @typedef {import('./main.js').App} App */
/**
 * @typedef {object} Piece A tile, or a coarser one that stands in until it arrives.
 * @property {Float32Array} values
 * @property {number} x Of the tile's left edge.
 * @property {number} width
 * @property {number} from The pixels between this and `to` are drawn from it.
 * @property {number} to
 */

const PIXELS_PER_COLUMN = 0.9; // at least; and under twice as many, unless a column is one epoch
const CONTRAST = 1.5; // gives more of the colours to strong rhythms, which tell the stages apart

/** @type {WeakMap<Float32Array, {image: HTMLCanvasElement, brightness: number}>} */
const images = new WeakMap();

/** @param {App} app @param {number} width Of the rows, in pixels. @returns {Piece[]} */
export function visiblePieces({ about, view, signals }, width) {
  const level = Math.max(0, Math.ceil(Math.log2((view.span * PIXELS_PER_COLUMN) / width)));
  const tileEpochs = about.tileColumns * 2 ** level;
  const end = Math.min(view.first + view.span, about.epochs);
  /** @param {number} epoch */
  const xOf = (epoch) => LEFT + ((epoch - view.first) / view.span) * width;
  const pieces = [];
  for (let index = Math.floor(view.first / tileEpochs); index * tileEpochs < end; index++) {
    for (let coarser = 0; coarser < 12; coarser++) {
      const values = signals.tile(level + coarser, index >> coarser, coarser === 0);
      if (!values) continue;
      const epochs = tileEpochs * 2 ** coarser;
      pieces.push({
        values,
        x: xOf((index >> coarser) * epochs),
        width: (epochs / view.span) * width,
        from: Math.max(LEFT, Math.round(xOf(index * tileEpochs))),
        to: Math.min(LEFT + width, Math.round(xOf((index + 1) * tileEpochs))),
      });
      break;
    }
  }
  return pieces;
}

/** @param {App} app @param {Float32Array} values */
function imageOf({ about, view: { brightness } }, values) {
  const known = images.get(values);
  if (known?.brightness === brightness) return known.image;
  const {
    tileColumns,
    bins,
    powerColours,
    eegDecibels: [low, high],
  } = about;
  const pixels = new ImageData(tileColumns, bins);
  const top = powerColours.length - 1;
  for (let column = 0; column < tileColumns; column++) {
    for (let bin = 0; bin < bins; bin++) {
      const level = (values[column * (bins + 1) + bin] + brightness - low) / (high - low);
      if (Number.isNaN(level)) continue;
      const [red, green, blue] = powerColours[Math.round(clamp(level, 0, 1) ** CONTRAST * top)];
      const at = 4 * ((bins - 1 - bin) * tileColumns + column);
      pixels.data[at] = red;
      pixels.data[at + 1] = green;
      pixels.data[at + 2] = blue;
      pixels.data[at + 3] = 255;
    }
  }
  const image = Object.assign(document.createElement('canvas'), {
    width: tileColumns,
    height: bins,
  });
  image.getContext('2d')?.putImageData(pixels, 0, 0);
  images.set(values, { image, brightness });
  return image;
}

/** @param {Plot} plot @param {Box} box @param {App} app @param {Piece[]} pieces */
export function drawSpectrogram(plot, box, app, pieces) {
  const { bins, binHz } = app.about;
  plot.fill(tone('page'), box.x, box.y, box.width, box.height);
  plot.context.imageSmoothingEnabled = false;
  for (const { values, x, width, from, to } of pieces) {
    plot.within({ ...box, x: from, width: to - from }, () => {
      plot.context.drawImage(imageOf(app, values), x - 0.5, box.y, width + 1, box.height);
    });
  }
  for (let hertz = 5; hertz < bins * binHz; hertz += 5) {
    const y = box.y + box.height * (1 - (hertz / binHz - 0.5) / bins);
    plot.text(`${hertz} Hz`, box.x - 8, y, { font: '10px' });
    plot.fill(tone('faint'), box.x - 4, Math.round(y), 4, 1);
  }
  plot.text('EEG', 10, box.y + box.height / 2, { align: 'left', colour: tone('ink') });
}

/** @param {Plot} plot @param {Box} box @param {App} app @param {Piece[]} pieces */
export function drawEmgPower(plot, box, { about }, pieces) {
  const {
    tileColumns,
    bins,
    emgDecibels: [low, high],
  } = about;
  plot.rowName('EMG power', box.y + box.height / 2, 'ink');
  plot.fill(tone('line'), box.x, box.y + box.height, box.width, 1);
  for (const { values, x, width, from, to } of pieces) {
    for (let pixel = from; pixel < to; pixel++) {
      const column = clamp(
        Math.floor(((pixel + 0.5 - x) / width) * tileColumns),
        0,
        tileColumns - 1,
      );
      const share = clamp((values[column * (bins + 1) + bins] - low) / (high - low), 0, 1);
      if (share > 0)
        plot.fill(tone('faint'), pixel, box.y + box.height * (1 - share), 1, box.height * share);
    }
  }
}
