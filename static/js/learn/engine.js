// The lessons' questions to the solvers.

import { post } from '../lib/api.js';

/** @import { Columns, Request, Result } from '../lib/types.js' */
/** @import { Link, Network, Point } from '../model/types.js' */

const relativeGap = 1e-12;

/**
 * @param {Network} network
 * @param {Request} request
 * @returns {Promise<Result>}
 */
export async function solve(network, request = { task: 'assign', gap: relativeGap }) {
  return (await post('/equilibrium', { network, request })).result;
}

/**
 * Finds the equilibria of many networks in one call, as the separate parts of one network.
 * @param {Network[]} networks
 * @returns {Promise<Required<Pick<Columns, 'flow' | 'time'>>[]>}
 */
export async function assignEach(networks) {
  const parts = networks.map(({ nodes, links, demand }, i) => {
    const own = (/** @type {string} */ id) => `${i}/${id}`;
    return {
      nodes: nodes.map((node) => ({ ...node, id: own(node.id) })),
      links: links.map((link) => ({ ...link, id: own(link.id), from: own(link.from), to: own(link.to) })),
      demand: demand.map((row) => ({ ...row, origin: own(row.origin), destination: own(row.destination) })),
    };
  });
  const { links } = await solve({
    ...networks[0],
    nodes: parts.flatMap((part) => part.nodes),
    links: parts.flatMap((part) => part.links),
    demand: parts.flatMap((part) => part.demand),
  });
  const { flow, time = [] } = links;
  return networks.map(({ links: { length } }) => ({ flow: flow.splice(0, length), time: time.splice(0, length) }));
}

/**
 * Returns the total travel time.
 * @param {Pick<Columns, 'flow' | 'time'>} columns
 */
export function totalTime({ flow, time = [] }) {
  return flow.reduce((total, x, i) => total + x * time[i], 0);
}

/**
 * Returns the numbers from first to last, a step apart.
 * @param {number} first
 * @param {number} last
 * @param {number} step
 */
export function range(first, last, step) {
  return Array.from({ length: Math.round((last - first) / step) + 1 }, (_, i) => first + i * step);
}

/**
 * Returns the network with some of its links' figures replaced.
 * @param {Network} network
 * @param {(link: Link, index: number) => Partial<Link> | false} change
 * @returns {Network}
 */
export function changed(network, change) {
  return { ...network, links: network.links.map((link, i) => ({ ...link, ...change(link, i) })) };
}

/**
 * Returns a schematic network in minutes and vehicles an hour.
 * @param {string} name
 * @param {Record<string, Point>} places The nodes, by id.
 * @param {Link[]} links
 * @param {Network['demand']} demand
 * @returns {Network}
 */
export function schematic(name, places, links, demand) {
  const nodes = Object.entries(places).map(([id, at]) => ({ id, at }));
  return { name, nodes, links, demand, units: { time: 'min', flow: 'veh/h' }, geographic: false, toll_factor: 1, distance_factor: 0 };
}

/**
 * Returns a road whose time is free + delay × flow / capacity.
 * @param {string} name
 * @param {string} from
 * @param {string} to
 * @param {{free: number, delay: number, capacity: number, bends?: Point[]}} figures
 * @returns {Link}
 */
export function linearRoad(name, from, to, { free, delay, capacity, bends }) {
  return { id: name, name, from, to, bends, free_flow_time: free, delay_at_capacity: delay, capacity, b: 0, power: 1 };
}
