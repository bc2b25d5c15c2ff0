// What the canvases share. Positions are in CSS pixels.

/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {'plot' | 'page' | 'ink' | 'faint' | 'line' | 'trace' | 'accent' | 'bad'} Tone */

/** Room for the names of the rows, and for the axis below them. */
export const LEFT = 92;
export const RIGHT = 10;
export const AXIS = 18;
/** How strongly a model's labels are drawn, beside the person's at 1. */
export const PALE = 0.48;

/** @type {Map<Tone, string>} */
const tones = new Map();

/**
 * A colour of page.css.
 * @param {Tone} name
 */
export function tone(name) {
  const colour = tones.get(name) ?? getComputedStyle(document.body).getPropertyValue(`--${name}`);
  tones.set(name, colour);
  return colour;
}

/** @param {() => void} redraw */
export function watchTheme(redraw) {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => {
    tones.clear();
    redraw();
  });
}

export class Plot {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    this.width = 0;
    this.height = 0;
  }

  /** Blanks the canvas, with a pixel for each of the screen's. */
  begin(width = this.canvas.clientWidth, height = this.canvas.clientHeight) {
    [this.width, this.height] = [width, height];
    const across = Math.max(1, Math.round(width * devicePixelRatio));
    const down = Math.max(1, Math.round(height * devicePixelRatio));
    if (this.canvas.width !== across) this.canvas.width = across;
    if (this.canvas.height !== down) this.canvas.height = down;
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, width + 1, height + 1);
  }

  /**
   * @param {string} colour
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   */
  fill(colour, x, y, width, height, opacity = 1) {
    this.context.fillStyle = colour;
    this.context.globalAlpha = opacity;
    this.context.fillRect(x, y, width, height);
    this.context.globalAlpha = 1;
  }

  /**
   * @param {string} colour
   * @param {number} thickness
   * @param {[x: number, y: number, width: number, height: number]} rectangle
   */
  frame(colour, thickness, ...rectangle) {
    this.context.strokeStyle = colour;
    this.context.lineWidth = thickness;
    this.context.strokeRect(...rectangle);
  }

  /**
   * Text that is wider than `room` is cut short.
   * @param {string} text
   * @param {number} x
   * @param {number} y Of its middle.
   * @param {{align?: CanvasTextAlign, colour?: string, font?: string, room?: number}} style
   */
  text(
    text,
    x,
    y,
    { align = 'right', colour = tone('faint'), font = '11px', room = Infinity } = {},
  ) {
    const { context } = this;
    context.font = `${font} system-ui, sans-serif`;
    context.textAlign = align;
    context.textBaseline = 'middle';
    context.fillStyle = colour;
    let shown = text;
    while (room < Infinity && shown.length > 2 && context.measureText(shown).width > room) {
      shown = `${shown.slice(0, -2)}…`;
    }
    context.fillText(shown, x, y);
  }

  /**
   * Names a row in the left margin.
   * @param {string} name
   * @param {number} y
   * @param {Tone} colour
   */
  rowName(name, y, colour = 'faint') {
    this.text(name, LEFT - 8, y, { room: LEFT - 12, colour: tone(colour) });
  }

  /**
   * A line through `count` points, broken where `y` is NaN.
   * @param {string} colour
   * @param {number} count
   * @param {(i: number) => number} x
   * @param {(i: number) => number} y
   */
  curve(colour, count, x, y, width = 1) {
    const { context } = this;
    context.beginPath();
    let drawing = false;
    for (let i = 0; i < count; i++) {
      const height = y(i);
      if (Number.isFinite(height)) context[drawing ? 'lineTo' : 'moveTo'](x(i), height);
      drawing = Number.isFinite(height);
    }
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.lineJoin = 'bevel';
    context.stroke();
  }

  /** @param {Box} box @param {() => void} draw */
  within({ x, y, width, height }, draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(x, y, width, height);
    this.context.clip();
    draw();
    this.context.restore();
  }
}
