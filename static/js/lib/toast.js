// Passing messages at the foot of the window.
import { h, icon } from './element.js';
import { sentence } from './format.js';

/**
 * @param {string} message
 * @param {boolean} isError errors stay longer, and interrupt a screen reader
 */
function show(message, isError) {
  const tray = document.getElementById('toasts');
  if (!tray) return;
  for (const old of [...tray.children]) if (old.textContent === message) old.remove();
  const element = h('div', { class: isError ? 'toast error' : 'toast', role: isError ? 'alert' : null },
    icon(isError ? 'circle-alert' : 'check'),
    h('span', null, message),
    h('button', { type: 'button', 'aria-label': 'Dismiss', onclick: () => element.remove() }, icon('x')));
  tray.append(element);
  // Showing the popover afresh lifts it above any open dialog.
  tray.hidePopover();
  tray.showPopover();
  setTimeout(() => element.remove(), isError ? 15_000 : 4000);
}

/** @param {string} message */
export const toast = (message) => show(message, false);

/** @param {unknown} error */
export const messageOf = (error) => sentence(error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
export function showError(error) {
  if (!(error instanceof DOMException && error.name === 'AbortError')) show(messageOf(error), true);
}
