import { distance, nearestStation, roundStep } from './geometry.js';

/** @import { NetworkMap } from '../map/map.js' */
/** @import { Graph } from '../model/graph.js' */
/** @import { Link, Point } from '../model/types.js' */
/** @import { Pointer } from './input.js' */
/** @import { Target } from './operations.js' */
/** @import { Sketch } from './sketch.js' */

const leastGridPx = 20;
const alignPx = 8;
/** With more nodes than this, some node is always in line, and alignment says nothing. */
const mostAlignedNodes = 200;
/** A link is not split this near to an end. */
const leastShare = 0.01;

/** The map as tools see it: pixels turned into places in the network, with snapping. */
export class Surface {
  snapping = true;

  #map;
  #graph;
  #sketch;

  /**
   * @param {NetworkMap} map
   * @param {Graph} graph
   * @param {Sketch} sketch
   */
  constructor(map, graph, sketch) {
    this.#map = map;
    this.#graph = graph;
    this.#sketch = sketch;
  }

  /**
   * @param {number[]} pixel
   * @returns {Point}
   */
  pointAt(pixel) {
    return this.#map.fromView(this.#map.ol.getCoordinateFromPixel(pixel));
  }

  /** @param {Point} point */
  pixelOf(point) {
    return this.#map.ol.getPixelFromCoordinate(this.#map.toView(point));
  }

  /** The side of a cell of the snapping grid. A geographic map has none: its roads are the guide. */
  get gridStep() {
    if (!this.snapping || this.#graph.settings.geographic) return undefined;
    return roundStep(leastGridPx * this.#unitsPerPixel);
  }

  get #unitsPerPixel() {
    return distance(this.pointAt([0, 0]), this.pointAt([1, 0]));
  }

  /**
   * Returns where a point put down here would land: in line with a node, or on the grid.
   * @param {Pointer} pointer
   * @param {ReadonlySet<string>} [moving] Nodes that cannot be lined up with.
   * @returns {Point}
   */
  snapped(pointer, moving) {
    const point = this.pointAt(pointer.pixel);
    const step = this.gridStep;
    if (!step || pointer.alt) return point;
    const guides = [0, 1].map((axis) => this.#nodeInLine(point, axis, moving));
    const [x, y] = guides.map(
      (at, axis) => at?.[axis] ?? Number((Math.round(point[axis] / step) * step).toPrecision(12)),
    );
    for (const at of guides) if (at) this.#sketch.line([at, [x, y]], 'guide');
    return [x, y];
  }

  /**
   * @param {Point} point
   * @param {number} axis
   * @param {ReadonlySet<string>} [moving]
   */
  #nodeInLine(point, axis, moving) {
    if (this.#graph.nodes.size > mostAlignedNodes) return undefined;
    const reach = alignPx * this.#unitsPerPixel;
    return [...this.#graph.nodes.values()]
      .filter((node) => !moving?.has(node.id) && Math.abs(node.at[axis] - point[axis]) <= reach)
      .map((node) => node.at)
      .sort((a, b) => distance(a, point) - distance(b, point))[0];
  }

  /**
   * Returns the place on a link that is nearest to a pixel, measured as drawn.
   * @param {Link} link
   * @param {number[]} pixel
   */
  stationOn(link, pixel) {
    const station = nearestStation(
      this.#graph.path(link).map((point) => this.pixelOf(point)),
      pixel,
    );
    return { ...station, point: this.pointAt(station.point) };
  }

  /**
   * Returns what a link drawn to here would end on.
   * @param {Pointer} pointer
   * @returns {Target}
   */
  target(pointer) {
    const hit = this.#map.hit(pointer.pixel);
    if (hit?.kind === 'node') return this.#atNode(hit.id);
    if (hit && !pointer.alt) {
      const link = this.#graph.link(hit.id);
      const station = this.stationOn(link, pointer.pixel);
      if (station.share < leastShare) return this.#atNode(link.from);
      if (station.share > 1 - leastShare) return this.#atNode(link.to);
      return { point: station.point, link, station };
    }
    const point = this.snapped(pointer);
    const landed = this.#map.hit(this.pixelOf(point));
    return landed?.kind === 'node' ? this.#atNode(landed.id) : { point };
  }

  /** @param {string} id */
  #atNode(id) {
    return { point: this.#graph.node(id).at, node: id };
  }

  /** Lines the map's dotted background up with the grid. */
  paintGrid(/** @type {boolean} */ shown) {
    const viewport = /** @type {HTMLElement} */ (this.#map.ol.getViewport());
    const step = shown && this.#map.ol.getCoordinateFromPixel([0, 0]) && this.gridStep;
    viewport.classList.toggle('editor-grid', Boolean(step));
    if (!step) return;
    const cell = step / this.#unitsPerPixel;
    const [x, y] = this.pointAt([0, 0]).map((value) => Math.round(value / step) * step);
    const [left, top] = this.pixelOf([x, y]);
    viewport.style.backgroundSize = `${cell}px ${cell}px`;
    viewport.style.backgroundPosition = `${left - cell / 2}px ${top - cell / 2}px`;
  }
}
