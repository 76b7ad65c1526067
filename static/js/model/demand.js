// Demand is a plain list, since an index of millions of pairs would cost more than the
// one pass that an edit takes. No function here changes the list that it is given.

/** @import { Trip } from './types.js' */

/** @param {readonly Trip[]} demand */
export function totalTrips(demand) {
  return demand.reduce((total, row) => total + row.trips, 0);
}

/** @param {Pick<Trip, 'origin' | 'destination'>} pair */
export function pairKey({ origin, destination }) {
  return JSON.stringify([origin, destination]);
}

/**
 * Keys rows by origin, then destination. Of two rows for one pair, the later is kept.
 * @param {readonly Trip[]} rows
 */
function byPair(rows) {
  /** @type {Map<string, Map<string, Trip>>} */
  const origins = new Map();
  for (const row of rows) {
    origins.set(row.origin, (origins.get(row.origin) ?? new Map()).set(row.destination, row));
  }
  return origins;
}

/**
 * Returns, for each of the rows' pairs, the trips that the demand has now.
 * @param {readonly Trip[]} demand
 * @param {readonly Trip[]} rows
 * @returns {Trip[]}
 */
export function tripsOf(demand, rows) {
  if (rows.length === 0) return [];
  const found = rows.map((row) => ({ ...row, trips: 0 }));
  const pairs = byPair(found);
  for (const row of demand) {
    const pair = pairs.get(row.origin)?.get(row.destination);
    if (pair) pair.trips += row.trips;
  }
  return [...pairs.values()].flatMap((destinations) => [...destinations.values()]);
}

/**
 * Sets the rows' pairs: known ones in place, new ones at the end. Zero trips deletes a pair.
 * @param {readonly Trip[]} demand
 * @param {readonly Trip[]} rows
 */
export function withTrips(demand, rows) {
  const pairs = byPair(rows);
  const placed = new Set();
  /** @type {Trip[]} */
  const result = [];
  for (const row of [...demand, ...rows]) {
    const replacement = pairs.get(row.origin)?.get(row.destination);
    if (!replacement) {
      result.push(row);
    } else if (replacement.trips > 0 && !placed.has(replacement)) {
      placed.add(replacement);
      result.push(replacement);
    }
  }
  return result;
}
