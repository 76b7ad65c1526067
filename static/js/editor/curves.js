// Delay curves: time = free_flow_time + delay * (flow / capacity) ^ power.

import { number } from '../lib/format.js';

/** @import { Link } from '../model/types.js' */

/** @typedef {'standard' | 'constant' | 'proportional' | 'custom'} CurveKind */

/** The Bureau of Public Roads' curve. */
export const standardCurve = { b: 0.15, power: 4 };
export const defaultTime = 10;
export const defaultCapacity = 1000;

/**
 * Returns the time that congestion adds when flow equals capacity.
 * @param {Link} link
 */
export function delayOf(link) {
  return link.delay_at_capacity ?? link.free_flow_time * link.b;
}

/**
 * @param {Link} link
 * @param {number} flow
 */
export function timeAt(link, flow) {
  if (link.capacity === 0) return link.free_flow_time;
  const load = link.capacity === 'inf' ? 0 : flow / link.capacity;
  return link.free_flow_time + delayOf(link) * load ** link.power;
}

/**
 * @param {Link} link
 * @returns {CurveKind}
 */
export function curveKind(link) {
  const { b, power, delay_at_capacity: delay } = link;
  if (delay === undefined && b === standardCurve.b && power === standardCurve.power) return 'standard';
  if (delay !== undefined && link.free_flow_time === 0 && power === 1) return 'proportional';
  return (delay ?? b) === 0 ? 'constant' : 'custom';
}

/**
 * Returns the link with another kind of curve, of the same size: a road of 10 minutes
 * becomes one that always takes 10, or one that takes 10 at capacity.
 * @param {Link} link
 * @param {Exclude<CurveKind, 'custom'>} kind
 * @returns {Link}
 */
export function withCurve(link, kind) {
  if (curveKind(link) === kind) return link;
  const time = link.free_flow_time || delayOf(link);
  const plain = { ...link, free_flow_time: time, delay_at_capacity: undefined };
  if (kind === 'constant') return { ...plain, b: 0, power: 1 };
  const capacity = link.capacity === 'inf' ? defaultCapacity : link.capacity;
  if (kind === 'standard') return { ...plain, ...standardCurve, capacity };
  return { ...link, free_flow_time: 0, delay_at_capacity: time || defaultTime, b: 0, power: 1, capacity };
}

/**
 * Returns the link's time as a function of flow, in the shortest usual form.
 * @param {Link} link
 */
export function formula(link) {
  const { free_flow_time: free, capacity, power } = link;
  const delay = delayOf(link);
  if (delay === 0 || power === 0 || capacity === 'inf' || capacity === 0) return number(timeAt(link, 0));
  const plusFree = free > 0 ? `${number(free)} + ` : '';
  if (power === 1) return plusFree + proportion(delay / capacity);
  const load = `(flow / ${number(capacity)})${exponent(power)}`;
  if (link.delay_at_capacity === undefined) return `${number(free)} × (1 + ${number(link.b)} × ${load})`;
  return `${plusFree}${number(delay)} × ${load}`;
}

/** @param {number} slope */
function proportion(slope) {
  if (slope === 1) return 'flow';
  return slope > 1 ? `${number(slope)} × flow` : `flow / ${number(1 / slope)}`;
}

/** @param {number} power */
function exponent(power) {
  if (!Number.isInteger(power)) return `^${number(power)}`;
  return [...String(power)].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]).join('');
}
