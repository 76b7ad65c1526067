// An OpenLayers layer that is painted by hand on one canvas.
//
// Features and styles cost too much at tens of thousands of links, and cannot
// stack parallel links by each other's width. While the view moves, a picture
// that was slow to paint is slid and scaled instead of painted again.

/** @import {FrameState} from 'ol/Map.js' */
/** @typedef {{center: number[], resolution: number, size: number[]}} View */

const frameBudgetMs = 8;
/** Pixels painted beyond each edge of a slow picture, so that a short pan finds no blank. */
const slowMargin = 160;

export class CanvasLayer {
  #canvas = document.createElement('canvas');
  /** Were OpenLayers given the canvas itself, it would draw the next layer on it too, and never wipe that off. */
  #holder = document.createElement('div');
  #paint;
  #isHeavy;
  /** @type {View|undefined} */
  #painted;
  #stale = true;
  #slow = false;

  /**
   * @param {(pen: CanvasRenderingContext2D, view: View) => void} paint
   * @param {() => boolean} isHeavy says that the picture is slow whatever the clock shows, since browsers defer the work
   * @param {string} className
   */
  constructor(paint, isHeavy, className) {
    this.#paint = paint;
    this.#isHeavy = isHeavy;
    this.#canvas.className = `map-canvas ${className}`;
    this.#holder.append(this.#canvas);
    this.layer = new ol.layer.Layer({ render: (state) => this.#render(state) });
  }

  /** Asks for the picture to be painted again. */
  invalidate() {
    this.#stale = true;
    this.layer.changed();
  }

  /** @param {FrameState} state */
  #render({ viewState: { center, resolution }, viewHints: [animating, interacting], size, pixelRatio }) {
    const old = this.#painted;
    const margin = this.#isHeavy() ? slowMargin : 0;
    const view = { center, resolution, size: size.map((length) => length + 2 * margin) };
    const moving = Boolean(animating || interacting) && (this.#slow || margin > 0);
    const shown = old && !this.#stale && (moving || JSON.stringify(old) === JSON.stringify(view)) ? old : this.#repaint(view, pixelRatio);

    const scale = shown.resolution / resolution;
    const left = size[0] / 2 + (shown.center[0] - center[0]) / resolution - (scale * shown.size[0]) / 2;
    const top = size[1] / 2 - (shown.center[1] - center[1]) / resolution - (scale * shown.size[1]) / 2;
    this.#canvas.style.transform = `translate(${left}px, ${top}px) scale(${scale})`;
    return this.#holder;
  }

  /**
   * @param {View} view
   * @param {number} pixelRatio
   */
  #repaint(view, pixelRatio) {
    const began = performance.now();
    this.#paint(freshPen(this.#canvas, view.size, pixelRatio), view);
    this.#slow = performance.now() - began > frameBudgetMs;
    this.#stale = false;
    this.#painted = view;
    return view;
  }
}

/**
 * Clears and sizes a canvas, and returns a pen that works in CSS pixels.
 * @type {(canvas: HTMLCanvasElement, size: number[], pixelRatio: number) => CanvasRenderingContext2D}
 */
export function freshPen(canvas, [width, height], pixelRatio) {
  canvas.width = Math.round(width * pixelRatio);
  canvas.height = Math.round(height * pixelRatio);
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.scale(pixelRatio, pixelRatio);
  return pen;
}
