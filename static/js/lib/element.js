// The element builder. Strings always become text, never markup.

/** @typedef {globalThis.Node|string|number|null|undefined|false|ChildList} Child */
/** @typedef {{[index: number]: Child, length: number}} ChildList */

/**
 * Makes an element. Attributes named on* are listeners, `style` is an object,
 * and those that are null, undefined or false are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>|null} [attributes]
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes, ...children) {
  const element = document.createElement(tag);
  fill(element, ...children);
  const { value: initial, ...rest } = attributes ?? {};
  for (const [name, value] of Object.entries(rest)) {
    if (value == null) continue;
    if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
    else if (name === 'style') Object.assign(element.style, value);
    else if (name.startsWith('aria-') || name === 'spellcheck') element.setAttribute(name, String(value));
    else if (value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  // Last, because a slider's value depends on its range and a select's on its options.
  if (initial != null) Object.assign(element, { value: initial });
  return element;
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  const kept = /** @type {unknown[]} */ (children).flat(Infinity).filter((child) => child != null && child !== false);
  element.replaceChildren(...kept.map((child) => (child instanceof Node ? child : String(child))));
}

const sprite = new URL('../../vendor/lucide/icons.svg', import.meta.url);

/**
 * A decorative icon, by its name in static/vendor.mjs.
 * @param {string} name
 */
export function icon(name) {
  const namespace = 'http://www.w3.org/2000/svg';
  const svg = document.createElementNS(namespace, 'svg');
  const use = document.createElementNS(namespace, 'use');
  svg.setAttribute('class', 'icon');
  svg.setAttribute('aria-hidden', 'true');
  use.setAttribute('href', `${sprite}#${name}`);
  svg.append(use);
  return svg;
}
