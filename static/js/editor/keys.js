import { h } from '../lib/dom.js';
import { nudge } from './commands.js';

/** @import { Command } from './commands.js' */
/** @import { Editor } from './editor.js' */

/** @type {Record<string, number[] | undefined>} */
const arrowKeys = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const stepPx = 40;
const fineStepPx = 5;
const marginPx = 80;

const textEntry = 'textarea, select, input:not([type=checkbox], [type=radio], [type=range])';

/**
 * Runs commands by their keys while the editor is active, unless the user is typing.
 * @param {Editor} editor
 * @param {Command[]} commands
 */
export function bindKeys(editor, commands) {
  // A field has its own undo only while it holds text that has not been committed.
  let typing = false;
  for (const type of ['input', 'change', 'focusout']) document.addEventListener(type, () => (typing = type === 'input'));

  document.addEventListener('keydown', (event) => {
    const target = event.target instanceof Element ? event.target : document.body;
    if (!editor.active || event.defaultPrevented || event.altKey || target.closest('dialog, [role=menu]')) return;
    if (target.matches(textEntry) && (typing || !/^Ctrl.*[YZ]$/.test(chord(event)))) {
      if (event.key === 'Escape') editor.focusMap();
      return;
    }
    const command = commands.find(({ keys }) => keys.includes(chord(event)));
    if (!command) return;
    event.preventDefault();
    if (command.enabled?.() ?? true) command.run();
  });
}

/**
 * Names a key press, such as "Ctrl+Shift+Z". Shift counts only with letters, since
 * keyboards differ in which signs need it.
 * @param {KeyboardEvent} event
 */
function chord({ key, ctrlKey, metaKey, shiftKey }) {
  const letter = /^[a-z]$/i.test(key);
  return `${ctrlKey || metaKey ? 'Ctrl+' : ''}${letter && shiftKey ? 'Shift+' : ''}${letter ? key.toUpperCase() : key}`;
}

/** A pointer that the keyboard moves while the map has focus, so that every tool works without a mouse. */
export class KeyCursor {
  #editor;
  /** @type {number[] | undefined} */
  #pixel;
  #element = h('div', { class: 'key-cursor', hidden: true });
  #voice = h('div', { class: 'visually-hidden', role: 'status' });

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    const target = /** @type {HTMLElement} */ (editor.map.ol.getTargetElement());
    target.append(this.#element, this.#voice);
    // In the capture phase, ahead of the map's own panning by arrows.
    target.addEventListener('keydown', (event) => this.#onKey(event), { capture: true });
    target.addEventListener('blur', () => (this.#element.hidden = true));
    target.addEventListener('pointerdown', () => (this.#element.hidden = true));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (!this.#editor.active || event.target !== event.currentTarget || event.altKey || !this.#act(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key was the cursor's.
   */
  #act(event) {
    const { input, doc } = this.#editor;
    const { key, shiftKey: shift } = event;
    const direction = arrowKeys[key];
    const pixel = this.#pixel ?? this.#size.map((side) => side / 2);
    const pointer = { pixel, shift, alt: false };
    if (event.ctrlKey || event.metaKey) {
      if (direction && doc.selection.nodes.size > 0) nudge(this.#editor, direction);
      return direction !== undefined;
    }
    if (direction) {
      this.#moveTo(pixel.map((value, axis) => value + direction[axis] * (shift ? fineStepPx : stepPx)));
    } else if (key.toLowerCase() === 'n') {
      this.#jump(pixel, shift ? -1 : 1);
    } else if (key === 'Enter' || key === ' ') {
      const carrying = input.holding;
      // Nothing is clicked where the user cannot see the cursor.
      const unseen = this.#element.hidden;
      this.#moveTo(pixel);
      if (unseen || event.repeat) return true;
      if (!carrying) input.press(pointer);
      if (key === 'Enter' || carrying || !input.holding) input.release(pointer);
    } else {
      return false;
    }
    return true;
  }

  get #size() {
    return this.#editor.map.ol.getSize() ?? [0, 0];
  }

  /**
   * @param {number[]} pixel
   * @param {1 | -1} direction
   */
  #jump(pixel, direction) {
    const { doc, map, surface } = this.#editor;
    const ids = [...doc.nodes.keys()];
    if (ids.length === 0) return;
    const hit = map.hit(pixel);
    const next = hit?.kind === 'node' ? (ids.indexOf(hit.id) + direction) % ids.length : Math.min(0, direction);
    this.#moveTo(surface.pixelOf(doc.node(ids.at(next) ?? ids[0]).at));
  }

  /**
   * Near the map's edge, the map moves instead.
   * @param {number[]} wanted
   */
  #moveTo(wanted) {
    const { map, input } = this.#editor;
    const pixel = wanted.map((value, axis) => Math.min(Math.max(value, marginPx), this.#size[axis] - marginPx));
    if (String(pixel) !== String(wanted)) {
      const centre = this.#size.map((side, axis) => side / 2 + wanted[axis] - pixel[axis]);
      map.ol.getView().setCenter(map.ol.getCoordinateFromPixel(centre));
      map.ol.renderSync();
    }
    this.#pixel = pixel;
    this.#element.hidden = false;
    this.#element.style.translate = `${pixel[0]}px ${pixel[1]}px`;
    const hit = map.hit(pixel);
    this.#voice.textContent = hit ? `On ${hit.kind} ${hit.id}` : '';
    input.move({ pixel, shift: false, alt: false });
  }
}
