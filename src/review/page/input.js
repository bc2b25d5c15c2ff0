// From keys and the mouse to commands and the view.

import { keyName } from './commands.js';
import { element, hideMessage } from './dom.js';
import { STRIP_BOTTOM } from './overview.js';
import { clamp } from './view.js';

/** @typedef {import('./main.js').App} App */

const DRAG_PIXELS = 4;
const WHEEL_PIXELS_PER_EPOCH = 50;

/** @param {WheelEvent} event @param {number} delta */
const wheelPixels = (event, delta) =>
  event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? delta : 33 * delta;

/** @param {App} app @param {import('./commands.js').Commands} commands */
export function listenToKeys({ sync }, commands) {
  const all = Object.values(commands).flatMap((group) => Object.values(group));
  const help = /** @type {HTMLDialogElement} */ (element('help'));
  help.addEventListener('click', () => help.close());
  addEventListener('keydown', (event) => {
    const name = keyName(event);
    if (help.open && name === '?') return help.close();
    const pressesButton =
      event.target instanceof HTMLButtonElement && ['Enter', 'Space'].includes(name);
    if (document.querySelector('dialog[open]') || pressesButton) return;
    const found = all.find(({ keys }) => keys.includes(name));
    if (!found) return;
    event.preventDefault();
    hideMessage(name === 'Esc');
    found.run(event.shiftKey && !/^\d$/.test(name)); // some keyboards need Shift for digits
    sync.changed();
  });
}

/** @param {App} app */
export function listenToGoForm({ clock, view, sync }) {
  const input = /** @type {HTMLInputElement} */ (element('go-text'));
  input.addEventListener('input', () => input.setCustomValidity(''));
  element('go-form').addEventListener('submit', (event) => {
    event.preventDefault();
    const epoch = clock.parse(input.value, view.cursor);
    if (epoch === undefined) {
      input.setCustomValidity('The recording has no such time or epoch.');
      input.reportValidity();
      return;
    }
    /** @type {HTMLDialogElement} */ (element('go')).close();
    view.goTo(epoch);
    sync.changed();
  });
}

/** @param {App} app @param {import('./overview.js').Overview} overview */
export function listenToOverview({ view, sync }, overview) {
  const { canvas } = overview.plot;
  /** @param {MouseEvent} event */
  const shareAt = (event) => clamp(overview.shareAt(event.offsetX), 0, 1 - 1e-9);
  /** @param {MouseEvent} event */
  const epochAt = (event) => view.first + shareAt(event) * view.span;
  /** @type {{x: number, inStrip: boolean, moved: boolean} | undefined} */
  let drag;

  /** @param {PointerEvent} event @param {boolean} inStrip @param {boolean} extend */
  const follow = (event, inStrip, extend) => {
    view.place(inStrip ? shareAt(event) * view.epochs : epochAt(event), extend);
    if (inStrip) view.centreOn(view.cursor);
    sync.changed();
  };
  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || overview.shareAt(event.offsetX + DRAG_PIXELS) < 0) return;
    canvas.setPointerCapture(event.pointerId);
    drag = { x: event.offsetX, inStrip: event.offsetY < STRIP_BOTTOM + 4, moved: false };
    follow(event, drag.inStrip, event.shiftKey);
  });
  canvas.addEventListener('pointermove', (event) => {
    if (!drag) return;
    drag.moved ||= Math.abs(event.offsetX - drag.x) > DRAG_PIXELS;
    if (drag.moved) follow(event, drag.inStrip, !drag.inStrip);
  });
  canvas.addEventListener('lostpointercapture', () => {
    drag = undefined;
  });
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
        const pixels = wheelPixels(event, event.deltaX || event.deltaY);
        view.centreOn(view.first + view.span * (0.5 + pixels / canvas.clientWidth));
      } else {
        view.zoom(2 ** (-wheelPixels(event, event.deltaY) / 200), epochAt(event));
      }
      sync.changed();
    },
    { passive: false },
  );
}

/** @param {App} app @param {import('./traces.js').Traces} traces */
export function listenToTraces({ view, sync }, traces) {
  const { canvas } = traces.plot;
  canvas.addEventListener('click', (event) => {
    const epoch = traces.epochAt(event.offsetX);
    if (epoch >= view.traceFirst) view.goTo(epoch, event.shiftKey);
    sync.changed();
  });
  let turned = 0;
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      turned += wheelPixels(event, event.deltaX + event.deltaY);
      if (Math.abs(turned) < WHEEL_PIXELS_PER_EPOCH) return;
      view.goTo(view.cursor + Math.sign(turned));
      turned = 0;
      sync.changed();
    },
    { passive: false },
  );
}
