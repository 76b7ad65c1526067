// The common controls.
import { h, icon } from './element.js';
import { showError } from './toast.js';

export { fill, h, icon } from './element.js';

/** @import {Child} from './element.js' */

/**
 * An element that the page's shell is known to hold.
 * @param {string} id
 */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no element "${id}".`);
  return element;
}

/**
 * Wraps a handler so that it runs one call at a time, and its failure is shown to the user.
 * @template {unknown[]} Args
 * @param {(...args: Args) => unknown} action
 * @returns {(...args: Args) => Promise<void>}
 */
export function guarded(action) {
  let busy = false;
  return async (...args) => {
    if (busy) return;
    busy = true;
    try {
      await action(...args);
    } catch (error) {
      showError(error);
    } finally {
      busy = false;
    }
  };
}

/**
 * @typedef {object} ButtonOptions
 * @property {'primary'|'danger'|'ghost'} [kind]
 * @property {string} [icon]
 * @property {boolean} [iconOnly] the label is then the tooltip and the accessible name
 * @property {boolean} [small]
 * @property {string} [title]
 * @property {boolean} [disabled]
 */

/**
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {ButtonOptions} [options]
 */
export function button(label, onclick, { kind, icon: name, iconOnly, small, title, disabled } = {}) {
  const attributes = {
    type: 'button',
    class: ['btn', kind, small && 'small', iconOnly && 'icon-only'].filter(Boolean).join(' '),
    title: title ?? (iconOnly ? label : null),
    'aria-label': iconOnly ? label : null,
    disabled,
    onclick: guarded(onclick),
  };
  return h('button', attributes, name && icon(name), !iconOnly && label);
}

/**
 * A labelled control.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {{unit?: string, hint?: string}} [options]
 */
export function field(label, control, { unit, hint } = {}) {
  return h('label', { class: 'field' },
    h('span', { class: 'field-label' }, label),
    h('span', { class: 'field-control' }, control, unit && h('span', { class: 'field-unit' }, unit)),
    hint && h('span', { class: 'field-hint' }, hint));
}

/**
 * A labelled checkbox or radio button.
 * @param {Child} label
 * @param {HTMLInputElement} [input]
 */
export function checkbox(label, input = h('input', { type: 'checkbox' })) {
  return h('label', { class: 'check' }, input, h('span', null, label));
}

/**
 * @param {string[][]} options pairs of value and label
 * @param {string} value
 * @param {(value: string) => unknown} [onchange]
 */
export function select(options, value, onchange) {
  const element = h('select', { value }, options.map(([key, label]) => h('option', { value: key }, label)));
  element.addEventListener('change', () => onchange?.(element.value));
  return element;
}

/**
 * A row of buttons of which one is pressed.
 * @param {string} label
 * @param {string[][]} options pairs of value and label
 * @param {string} value
 * @param {(value: string) => unknown} onchange
 */
export function segmented(label, options, value, onchange) {
  /** @param {string} chosen */
  const set = (chosen) => buttons.forEach((b) => b.setAttribute('aria-pressed', String(b.value === chosen)));
  /** @type {HTMLButtonElement[]} */
  const buttons = options.map(([key, text]) => {
    const onclick = () => {
      set(key);
      onchange(key);
    };
    return h('button', { type: 'button', value: key, onclick }, text);
  });
  set(value);
  return { element: h('div', { class: 'segmented', role: 'group', 'aria-label': label }, buttons), set };
}

/**
 * A section that opens on demand.
 * @param {string} title
 * @param {...Child} children
 */
export function fold(title, ...children) {
  return h('details', { class: 'fold' }, h('summary', null, title), h('div', { class: 'stack' }, children));
}

/**
 * Saves a blob, or what an address answers, as a file.
 * @param {Blob|string} source
 * @param {string} [filename]
 */
export function download(source, filename = '') {
  const href = typeof source === 'string' ? source : URL.createObjectURL(source);
  h('a', { href, download: filename }).click();
  if (href !== source) setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
