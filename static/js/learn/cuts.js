import { count, number } from '../lib/format.js';
import { slider } from './bench.js';
import { changed, schematic, solve } from './engine.js';

/** @import { Link, Network } from '../model/types.js' */

const budgetScale = { min: 0, max: 3, step: 1, value: 0 };

/** @type {[from: string, to: string, capacity: number][]} */
const capacities = [
  ['S', 'A', 8], ['S', 'B', 8], ['S', 'C', 9], ['A', 'B', 13], ['C', 'B', 15],
  ['A', 'D', 5], ['B', 'D', 2], ['B', 'E', 8], ['B', 'F', 3], ['C', 'F', 4],
  ['E', 'D', 14], ['E', 'F', 8], ['D', 'T', 11], ['E', 'T', 5], ['F', 'T', 15],
];

/** @returns {Network} */
function build() {
  /** @type {Link[]} */
  const links = capacities.map(([from, to, capacity]) => ({ id: `${from}-${to}`, from, to, capacity, free_flow_time: 0, b: 0, power: 1 }));
  const network = schematic('Five bridges', {
    S: [0, 0], A: [300, 240], B: [300, 0], C: [300, -240], D: [800, 240], E: [800, 0], F: [800, -240], T: [1100, 0],
  }, links, []);
  /** @type {Record<string, 'source' | 'sink'>} */
  const roles = { S: 'source', T: 'sink' };
  return { ...network, units: {}, nodes: network.nodes.map((node) => ({ ...node, role: roles[node.id] })) };
}

/** @param {import('./bench.js').Bench} bench */
export async function cuts(bench) {
  const base = build();
  const plans = await Promise.all([0, 1, 2, 3].map((budget) => solve(base, { task: 'interdict', budget })));
  const least = plans.map((plan) => plan.summary.max_flow ?? NaN);

  /** @type {Set<string>} */
  let removed = new Set();
  /** @type {ReturnType<typeof slider>} */
  const budget = slider('Let the solver remove', budgetScale, (n) => count(n, 'link'), () => {
    removed = new Set(plans[budget.value].summary.interdicted);
    void bench.update();
  });
  bench.map.onPick((hit) => {
    if (hit?.kind !== 'link') return;
    if (!removed.delete(hit.id) && removed.size < budgetScale.max) removed.add(hit.id);
    budget.set(removed.size);
    void bench.update();
  });

  await bench.start({
    controls: budget.element,
    chart: { label: 'The least flow that each number of removed links can leave', xLabel: 'Links removed', yLabel: 'Flow left', wholeX: true },
    async compute() {
      const gone = new Set(removed);
      const network = changed(base, (link) => gone.has(link.id) && { closed: true });
      const { links, summary } = await solve(network, { task: 'interdict', budget: 0 });
      const flow = summary.max_flow ?? NaN;
      return {
        network,
        columns: { ...links, interdicted: base.links.map((link) => gone.has(link.id)) },
        mostFlow: 15,
        label: (link, i) => (link.closed ? undefined : `${number(links.flow[i])} of ${number(link.capacity)}`),
        figures: [['Flow that gets through', number(flow)], ['Removed', [...gone].join(', ') || 'Nothing']],
        verdict: verdict(gone.size, flow, least[gone.size]),
        series: [
          { label: 'Best plan', points: least.map((value, links) => [links, value]), dots: true },
          { label: 'Now', points: [[gone.size, flow]], line: false, color: '#17212b' },
        ],
      };
    },
  });
}

/**
 * @param {number} removed
 * @param {number} flow
 * @param {number} least What the best plan of that size leaves.
 */
function verdict(removed, flow, least) {
  if (removed === 0) return `The outlined links are the minimum cut: their capacities add up to ${number(flow)}. Click a link to remove it.`;
  if (flow > least) return `The best choice of ${count(removed, 'link')} leaves only ${number(least)}. Click a removed link to put it back.`;
  return flow === 0 ? 'Nothing gets through: the removed links are a whole cut.' : `No other choice of ${count(removed, 'link')} leaves less.`;
}
