// One view of a scene: where things fall on a canvas, and how large they are drawn.

/** @import {Scene, Shape} from './scene.js' */

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

export class Frame {
  /**
   * @param {Scene} scene
   * @param {{center: number[], resolution: number, size: number[]}} view
   */
  constructor(scene, { center, resolution, size: [width, height] }) {
    this.scene = scene;
    this.resolution = resolution;
    this.width = width;
    this.height = height;
    this.left = center[0] - (width / 2) * resolution;
    this.top = center[1] + (height / 2) * resolution;

    /** The typical link's length in pixels. Every size follows from it. */
    this.room = scene.typicalLength ? scene.typicalLength / resolution : 200;
    // A network of a few nodes always has space to be drawn large.
    if (scene.spots.size <= 12) this.room = Math.max(this.room, Math.min(width, height) / 5);
    // A street map is cut into short links, and has more space between them than their length says.
    const space = clamp(scene.spacing / resolution, this.room, 4 * this.room);
    this.thinnest = clamp(Math.max(this.room / 40, Math.min(space / 20, 1.25)), 0.6, 2);
    this.widthRange = clamp(Math.min(space / 4, 6 + this.room / 40), 3.5, 11);
    this.gap = clamp(this.room / 50, 0, 2.5);
    /** The width of the outline on a tolled or expanded link. */
    this.halo = clamp(this.room / 8, 2.5, 3.5);
    /** From 9 up a node holds its id; at 0 only special nodes are drawn. */
    this.nodeRadius = this.room >= 20 ? clamp(this.room / 13, 2, 5) : 0;
    // A city's nodes bunch at its interchanges, and need more room before their ids fit.
    if (this.room >= (scene.spots.size > 100 ? 240 : 62)) this.nodeRadius = clamp(this.room / 7, 10, scene.spots.size > 100 ? 12 : 15);
  }

  /** @param {number} weight from 0 to 1 */
  lineWidth(weight) {
    return this.thinnest + weight * this.widthRange;
  }

  /** @param {{x: number, y: number}} point in the view's coordinates */
  pixel({ x, y }) {
    return [(x - this.left) / this.resolution, (this.top - y) / this.resolution];
  }

  /**
   * A polygon in pixels, as x and y in turn, back to its first corner.
   * @param {number[][]} polygon in the network's coordinates
   */
  ring(polygon) {
    return [...polygon, polygon[0]].flatMap((point) => {
      const [x, y] = this.scene.toView(point);
      return this.pixel({ x, y });
    });
  }

  /**
   * Whether a link comes near a rectangle of pixels, by default the whole canvas.
   * @param {Shape} shape
   */
  touches({ box, lane }, x0 = 0, y0 = 0, x1 = this.width, y1 = this.height) {
    const { left, top, resolution } = this;
    const margin = 20 * (lane + 1);
    return box[2] >= left + (x0 - margin) * resolution && box[0] <= left + (x1 + margin) * resolution
      && box[3] >= top - (y1 + margin) * resolution && box[1] <= top - (y0 - margin) * resolution;
  }

  /**
   * A link's line in pixels, as x and y in turn, moved into its lane.
   * @param {Shape} shape
   */
  path({ xy, shared, lane, inside, style }) {
    const path = new Array(xy.length);
    for (let i = 0; i < xy.length; i += 2) {
      path[i] = (xy[i] - this.left) / this.resolution;
      path[i + 1] = (this.top - xy[i + 1]) / this.resolution;
    }
    if (!shared) return path;
    const lanesInside = lane * (this.thinnest + 2 * this.gap) + inside * this.widthRange;
    const moved = shifted(path, (this.gap + this.lineWidth(style.weight)) / 2 + lanesInside + (style.halo ? this.halo : 0));
    if (lane === 0) return moved;
    // An outer lane would miss its nodes, so it fans out from them.
    const share = Math.min(0.3, (2.5 * lanesInside + this.nodeRadius) / along(moved, 0).length);
    const [start, end] = [along(moved, share), along(moved, 1 - share)];
    return [path[0], path[1], start.x, start.y, ...moved.slice(start.next, end.next), end.x, end.y, ...path.slice(-2)];
  }

  /**
   * @param {'node'|'link'} kind
   * @param {string} id
   */
  locate(kind, id) {
    const spot = kind === 'node' && this.scene.spots.get(id);
    const shape = kind === 'link' && this.scene.shapes.get(id);
    if (!shape) return spot ? this.pixel(spot) : undefined;
    const { x, y } = along(this.path(shape), 0.5);
    return [x, y];
  }

  /**
   * The id of the nearest node within reach. By default, nodes too crowded to
   * be drawn can be picked only from very near.
   * @param {number[]} pixel
   */
  nodeNear([x, y], reach = this.nodeRadius ? Math.max(this.nodeRadius + 2, 6) : 2) {
    let found;
    let least = reach * reach;
    for (const spot of this.scene.spots.values()) {
      const dx = (spot.x - this.left) / this.resolution - x;
      const dy = (this.top - spot.y) / this.resolution - y;
      if (dx * dx + dy * dy <= least) [least, found] = [dx * dx + dy * dy, spot.node.id];
    }
    return found;
  }

  /**
   * The id of the link whose edge is nearest, within a few pixels.
   * @param {number[]} pixel
   */
  linkNear([x, y]) {
    let found;
    let least = 6;
    for (const shape of this.scene.shapes.values()) {
      if (!this.touches(shape, x, y, x, y)) continue;
      const distance = distanceTo(this.path(shape), x, y) - this.lineWidth(shape.style.weight) / 2;
      if (distance < least) [least, found] = [distance, shape.link.id];
    }
    return found;
  }
}

/**
 * Moves a path to the right of its direction, with mitred corners.
 * @type {(path: number[], offset: number) => number[]}
 */
function shifted(path, offset) {
  const moved = new Array(path.length);
  let beforeX = 0;
  let beforeY = 0;
  for (let i = 0; i < path.length; i += 2) {
    const dx = path[i + 2] - path[i];
    const dy = path[i + 3] - path[i + 1];
    const length = Math.sqrt(dx * dx + dy * dy);
    // The last point, and a repeated one, keep the direction before them.
    const normalX = length ? -dy / length : beforeX;
    const normalY = length ? dx / length : beforeY;
    const mitre = offset / Math.max(0.5, 1 + beforeX * normalX + beforeY * normalY);
    moved[i] = path[i] + (beforeX + normalX) * mitre;
    moved[i + 1] = path[i + 1] + (beforeY + normalY) * mitre;
    beforeX = normalX;
    beforeY = normalY;
  }
  return moved;
}

/** @type {(path: number[], x: number, y: number) => number} */
function distanceTo(path, x, y) {
  let least = Infinity;
  for (let i = 0; i < path.length - 2; i += 2) {
    const dx = path[i + 2] - path[i];
    const dy = path[i + 3] - path[i + 1];
    const t = clamp(((x - path[i]) * dx + (y - path[i + 1]) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.hypot(path[i] + t * dx - x, path[i + 1] + t * dy - y));
  }
  return least;
}

/**
 * The point a share of the way along a path, the direction there, the index of the next corner, and the path's length.
 * @type {(path: number[], share: number) => {x: number, y: number, dx: number, dy: number, next: number, length: number}}
 */
export function along(path, share) {
  /** @param {number} i */
  const step = (i) => Math.hypot(path[i + 2] - path[i], path[i + 3] - path[i + 1]);
  let length = 0;
  for (let i = 0; i < path.length - 2; i += 2) length += step(i);
  let rest = share * length;
  let i = 0;
  for (; i < path.length - 4 && rest > step(i); i += 2) rest -= step(i);
  const dx = (path[i + 2] - path[i]) / (step(i) || 1);
  const dy = (path[i + 3] - path[i + 1]) / (step(i) || 1);
  return { x: path[i] + rest * dx, y: path[i + 1] + rest * dy, dx, dy, next: i + 2, length };
}
