// Elements are made from text nodes alone, so nothing in a user's file is ever taken for markup.

/** @param {string} id */
export function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(Node | string)} children
 */
export function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {string} id @param {string} text */
export function setText(id, text) {
  const target = element(id);
  if (target.textContent !== text) target.textContent = text;
  return target;
}

/** @param {string} id */
export function showDialog(id) {
  /** @type {HTMLDialogElement} */ (element(id)).showModal();
}

let messageTimer = 0;

/** @param {boolean} evenSerious */
export function hideMessage(evenSerious) {
  const message = element('message');
  if (evenSerious || message.className !== 'serious') message.hidden = true;
}

/**
 * @param {string} text
 * @param {boolean} [serious] It stays until Esc, and no lesser message replaces it.
 */
export function tell(text, serious = false) {
  hideMessage(serious);
  const message = element('message');
  if (!message.hidden) return;
  message.textContent = serious ? `${text}\nEsc hides this.` : text;
  message.className = serious ? 'serious' : '';
  message.hidden = false;
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => hideMessage(false), 3000 + 50 * text.length);
}
