// A scenario's flows, and the totals by which two are compared.
import { get, post } from '../lib/api.js';
import { totalTimeUnit, unitsOf } from '../lib/format.js';
import { valuesById } from '../map/theme.js';

/** @import {Summary} from '../lib/types.js' */
/** @import {LinkValues} from '../map/theme.js' */
/** @import {Link, Network, Problem} from '../model/types.js' */

/** @typedef {{network: Network, summary?: Summary, values: Map<string, LinkValues>, problems: Problem[]}} Solved */

/**
 * A scenario at equilibrium or, where it has no trips, at its maximum flow.
 * @param {string} id
 * @returns {Promise<Solved>}
 */
export async function solveScenario(id) {
  /** @type {{network: Network}} */
  const { network } = await get(`/projects/${id}/network`);
  const roles = new Set(network.nodes.map((node) => node.role));
  const isFlowNetwork = network.demand.length === 0 && roles.has('source') && roles.has('sink');
  const { result, problems } = await post(`/projects/${id}/equilibrium`, isFlowNetwork ? { request: { task: 'interdict', budget: 0 } } : {});
  return { network, summary: result?.summary, values: result ? valuesById(result.links, network.links) : new Map(), problems: problems ?? [] };
}

/** @type {(solved: Solved, term: (link: Link, values: LinkValues) => number|boolean) => number} */
const sum = ({ network, values }, term) => network.links.reduce((total, link) => total + Number(term(link, values.get(link.id) ?? {})), 0);

/**
 * @param {Solved} base
 * @param {Solved} other
 * @returns {{label: string, unit?: string, values: (number|undefined)[]}[]}
 */
export function totals(base, other) {
  const { units } = other.network;
  const tollUnits = new Set([base, other].filter(({ network }) => network.links.some((link) => link.toll)).map(({ network }) => unitsOf(network).toll));
  const tollUnit = tollUnits.size === 1 ? [...tollUnits][0] : undefined;
  /** @type {(label: string, of: (solved: Solved) => number|undefined, unit?: string) => ReturnType<typeof totals>[number]} */
  const row = (label, of, unit) => ({ label, unit, values: [of(base), of(other)] });
  return [
    row('Total travel time', ({ summary }) => summary?.total_travel_time, totalTimeUnit(units)),
    row('Average trip', ({ summary }) => summary?.trips_assigned && (summary.total_travel_time ?? 0) / summary.trips_assigned, units.time),
    row('Trips', ({ summary }) => summary?.trips_assigned),
    row('Trips with no route', ({ summary }) => summary?.trips_dropped),
    row('Maximum flow', ({ summary }) => summary?.max_flow, units.flow),
    row('Distance travelled', (solved) => sum(solved, (link, { flow = 0 }) => flow * (link.length ?? 0)), units.length && `veh·${units.length}`),
    row('Toll revenue', (solved) => sum(solved, (link, { flow = 0 }) => flow * (link.toll ?? 0)), tollUnit),
    row('Links over capacity', (solved) => sum(solved, (_, { volume_capacity = 0 }) => volume_capacity > 1 + 1e-9)),
    row('Links tolled', (solved) => sum(solved, (link) => Boolean(link.toll))),
    row('Links open', (solved) => sum(solved, (link) => !link.closed)),
  ].filter(({ values }) => values.some(Boolean));
}
