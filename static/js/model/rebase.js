// Comparing unsaved steps with a network that was loaded after they were made.

import { totalTrips, tripsOf } from './demand.js';

/** @import { Graph } from './graph.js' */
/** @import { Step } from './outbox.js' */
/** @import { Edit } from './types.js' */

/**
 * Reports whether a network already has everything that a step does.
 * @param {Graph} graph
 * @param {Step} step
 */
export function holds(graph, { edit, trips }) {
  if (!edit) return false;
  const { nodes = [], links = [], demand = [], delete_nodes = [], delete_links = [] } = edit;
  const kept = new Set([...nodes, ...links].map((record) => record.id));
  const wanted = tripsOf(demand, demand);
  return (
    nodes.every((node) => same(node, graph.nodes.get(node.id))) &&
    links.every((link) => same(link, graph.links.get(link.id))) &&
    delete_nodes.every((id) => kept.has(id) || !graph.nodes.has(id)) &&
    delete_links.every((id) => kept.has(id) || !graph.links.has(id)) &&
    same(wanted, tripsOf(graph.demand, demand)) &&
    same({ ...graph.settings, ...edit.settings }, graph.settings) &&
    (trips === undefined || Math.abs(totalTrips(graph.demand) - trips) <= 1e-9 * trips)
  );
}

/**
 * Returns the edit without the links and demand whose nodes are gone, and how many those were.
 * @param {Graph} graph
 * @param {Edit} edit
 * @returns {{edit: Edit, dropped: number}}
 */
export function fitted(graph, edit) {
  const { links = [], demand = [], delete_nodes = [], delete_links = [] } = edit;
  const added = new Set(edit.nodes?.map((node) => node.id));
  const exists = (/** @type {string} */ id) => added.has(id) || graph.nodes.has(id);
  const fit = {
    ...edit,
    links: links.filter((link) => exists(link.from) && exists(link.to)),
    demand: demand.filter((row) => exists(row.origin) && exists(row.destination)),
    delete_nodes: delete_nodes.filter((id) => graph.nodes.has(id)),
    delete_links: delete_links.filter((id) => graph.links.has(id)),
  };
  return { edit: fit, dropped: links.length - fit.links.length + demand.length - fit.demand.length };
}

/**
 * Compares JSON values, taking an absent one for zero or empty, as the server writes them.
 * @param {unknown} a
 * @param {unknown} b
 * @returns {boolean}
 */
function same(a, b) {
  if (!(a instanceof Object || b instanceof Object)) return (a || 0) === (b || 0);
  const [x, y] = [a, b].map((value) => /** @type {Record<string, unknown>} */ (value ?? {}));
  return Object.keys({ ...x, ...y }).every((key) => same(x[key], y[key]));
}
