import { distance } from './geometry.js';

/** @import { NetworkMap } from '../map/map.js' */

/**
 * Where the mouse, a finger or the keyboard's cursor is, and the keys held.
 * @typedef {{pixel: number[], shift: boolean, alt: boolean}} Pointer
 */

/**
 * @typedef {object} Drag
 * @property {(pointer: Pointer) => void} move
 * @property {(pointer: Pointer) => void} drop
 * @property {() => void} [cancel]
 */

/**
 * @typedef {object} Tool
 * @property {() => string} hint What to do next, in a sentence.
 * @property {(pointer: Pointer) => string} hover Draws what a click would do, and returns a CSS cursor.
 * @property {(pointer: Pointer) => void} click
 * @property {(pointer: Pointer) => boolean} [doubleClick] False makes it a plain click.
 * @property {(pointer: Pointer) => Drag | undefined} [grab] Without a drag, the map pans.
 * @property {() => boolean} [cancel] Gives up work in hand, and says whether there was any.
 */

const clickSlackPx = 5;
const doubleClickMs = 400;

/** Turns presses and moves on a map into a tool's clicks and drags. */
export class Input {
  /** @type {Tool | undefined} */
  #tool;
  /** @type {{start: Pointer, drag: Drag | undefined, moved: boolean} | undefined} */
  #press;
  #lastClick = { pixel: [NaN, NaN], time: 0 };
  #map;
  #viewport;
  #onStep;

  /**
   * @param {NetworkMap} map
   * @param {() => void} onStep Called before each step of a gesture is drawn.
   */
  constructor(map, onStep) {
    this.#map = map;
    this.#onStep = onStep;
    map.ol.addInteraction(new ol.interaction.Interaction({ handleEvent: (event) => this.#handle(event) }));
    this.#viewport = /** @type {HTMLElement} */ (map.ol.getViewport());
    this.#viewport.addEventListener('pointerleave', () => this.#press ?? onStep());
  }

  /** Whether something is being carried. */
  get holding() {
    return this.#press?.drag !== undefined;
  }

  /** @param {Tool | undefined} tool None leaves the map to others. */
  use(tool) {
    this.cancel();
    this.#tool = tool;
    this.#viewport.style.cursor = '';
  }

  /** @param {Pointer} pointer */
  press(pointer) {
    this.#press = { start: pointer, drag: this.#tool?.grab?.(pointer), moved: false };
  }

  /** @param {Pointer} pointer */
  move(pointer) {
    const press = this.#press;
    this.#onStep();
    if (!press) {
      this.#viewport.style.cursor = this.#tool?.hover(pointer) ?? '';
      return;
    }
    press.moved ||= distance(press.start.pixel, pointer.pixel) > clickSlackPx;
    if (press.moved) press.drag?.move(pointer);
  }

  /**
   * @param {Pointer} pointer
   * @param {number} [time] When it was let go, which on a busy page is earlier than now.
   */
  release(pointer, time = performance.now()) {
    const press = this.#press;
    if (!press) return;
    this.#press = undefined;
    this.#onStep();
    if (press.moved) press.drag?.drop(pointer);
    else this.#click(press.start, time);
  }

  /** Gives up the drag, or else the tool's work in hand, and says whether there was any. */
  cancel() {
    const drag = this.#press?.drag;
    this.#press = undefined;
    drag?.cancel?.();
    const cancelled = drag !== undefined || (this.#tool?.cancel?.() ?? false);
    this.#onStep();
    return cancelled;
  }

  /**
   * OpenLayers takes any two quick clicks for a double one, however far apart, which
   * would swallow nodes that are put down fast.
   * @param {Pointer} pointer
   * @param {number} time
   */
  #click(pointer, time) {
    const last = this.#lastClick;
    const double = time - last.time < doubleClickMs && distance(last.pixel, pointer.pixel) <= clickSlackPx;
    this.#lastClick = { pixel: pointer.pixel, time: double ? -Infinity : time };
    if (!(double && this.#tool?.doubleClick?.(pointer))) this.#tool?.click(pointer);
  }

  /**
   * @param {import('ol').MapBrowserEvent} event
   * @returns {boolean} Whether the map may have the event too.
   */
  #handle(event) {
    const source = event.originalEvent;
    if (!this.#tool || !(source instanceof PointerEvent)) return true;
    const pointer = { pixel: event.pixel, shift: source.shiftKey, alt: source.altKey };
    const held = this.holding;
    switch (event.type) {
      case 'pointerdown':
        // Leaving a field commits it, before the click can change what is selected.
        this.#map.ol.getTargetElement()?.focus({ preventScroll: true });
        if (!source.isPrimary) this.cancel();
        else if (source.button === 0) this.press(pointer);
        return !this.holding;
      case 'pointerdrag':
        if (this.#press) this.move(pointer);
        return !held;
      case 'pointermove':
        if (source.buttons === 0) this.move(pointer);
        return true;
      case 'pointerup':
        if (source.type === 'pointercancel') this.cancel();
        else this.release(pointer, source.timeStamp);
        return !held;
      default:
        return event.type !== 'dblclick';
    }
  }
}
