// Plane geometry on lines, in whatever coordinates they are given.

/** @import { Point } from '../model/types.js' */

/**
 * @param {readonly number[]} a
 * @param {readonly number[]} b
 */
export function distance(a, b) {
  return Math.hypot(b[0] - a[0], b[1] - a[1]);
}

/**
 * Returns the point that is a share of the way from a to b.
 * @param {readonly number[]} a
 * @param {readonly number[]} b
 * @param {number} share
 * @returns {Point}
 */
export function between(a, b, share) {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/**
 * A place on a line.
 * @typedef {object} Station
 * @property {Point} point
 * @property {number} segment How many of the line's inner points come before it.
 * @property {number} share How much of the line's length comes before it, from 0 to 1.
 */

/**
 * @param {readonly number[][]} line
 * @returns {number[]}
 */
function segmentLengths(line) {
  return line.slice(1).map((point, i) => distance(line[i], point));
}

/** @param {readonly number[]} values */
function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** @param {readonly number[][]} line */
export function lineLength(line) {
  return sum(segmentLengths(line));
}

/**
 * Returns the place that is a share of the way along a line.
 * @param {readonly number[][]} line
 * @param {number} share
 * @returns {Station}
 */
export function stationAt(line, share) {
  const lengths = segmentLengths(line);
  let left = share * sum(lengths);
  let segment = 0;
  while (segment < lengths.length - 1 && left > lengths[segment]) left -= lengths[segment++];
  return { point: between(line[segment], line[segment + 1], left / (lengths[segment] || 1)), segment, share };
}

/**
 * Returns the place on a line that is nearest to a point.
 * @param {readonly number[][]} line
 * @param {readonly number[]} target
 * @returns {Station}
 */
export function nearestStation(line, target) {
  const lengths = segmentLengths(line);
  const total = sum(lengths) || 1;
  let passed = 0;
  const stations = lengths.map((length, segment) => {
    const [a, b] = [line[segment], line[segment + 1]];
    const along = ((target[0] - a[0]) * (b[0] - a[0]) + (target[1] - a[1]) * (b[1] - a[1])) / (length ** 2 || 1);
    const part = Math.min(1, Math.max(0, along));
    const station = { point: between(a, b, part), segment, share: (passed + part * length) / total };
    passed += length;
    return station;
  });
  return stations.reduce((best, next) => (distance(next.point, target) < distance(best.point, target) ? next : best));
}

/**
 * Returns a curve from a to b that bows to the left, so that the way back lies apart from it.
 * @param {readonly number[]} a
 * @param {readonly number[]} b
 */
export function arc(a, b) {
  const [steps, bow] = [24, 0.16];
  const middle = between(a, b, 0.5);
  const control = [middle[0] - bow * (b[1] - a[1]), middle[1] + bow * (b[0] - a[0])];
  return Array.from({ length: steps + 1 }, (_, i) =>
    between(between(a, control, i / steps), between(control, b, i / steps), i / steps),
  );
}

/**
 * Returns the smallest of 1, 2, 5, 10, 20 and so on, at any power of ten, that is at least the value.
 * @param {number} value
 */
export function roundStep(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((step) => step * decade >= value) ?? 10);
}
