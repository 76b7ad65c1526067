// DCA on one toll y. With f the total travel time, B Beckmann's function and V(y) its least
// value over flows x, the toll's penalised objective is
//
//     F(y) = min_x [f(x) + t B(x, y)] - t V(y).
//
// Both minima are concave in y, so F is a difference of convex functions. Holding x at the
// first minimum's flows replaces that term by its tangent, which gives a convex bound on F.

import { button, h } from '../lib/dom.js';
import { number } from '../lib/format.js';
import { minutes, slider } from './bench.js';
import { assignEach, changed, linearRoad, range, schematic, solve } from './engine.js';

/** @import { Link } from '../model/types.js' */

const penalty = 4;
const tollScale = { min: 0, max: 44, step: 0.5, value: 42 };
/** A step shorter than this has arrived. */
const leastStep = 0.1;

const untolledNetwork = schematic('One bridge, two villages', { North: [0, 160], South: [0, -160], Quay: [330, 0], Town: [1200, 0] }, [
  { ...linearRoad('Bridge', 'Quay', 'Town', { free: 0, delay: 40, capacity: 4000 }), toll_max: tollScale.max },
  linearRoad('Back lane', 'North', 'Town', { free: 30, delay: 30, capacity: 2000, bends: [[1000, 160]] }),
  linearRoad('Bypass', 'South', 'Town', { free: 75, delay: 0, capacity: 5000, bends: [[1000, -160]] }),
  linearRoad('North road', 'North', 'Quay', { free: 5, delay: 0, capacity: 5000 }),
  linearRoad('South road', 'South', 'Quay', { free: 5, delay: 0, capacity: 5000 }),
], [{ origin: 'North', destination: 'Town', trips: 2500 }, { origin: 'South', destination: 'Town', trips: 4000 }]);
const allTrips = untolledNetwork.demand[0].trips + untolledNetwork.demand[1].trips;

/** @param {number} toll */
const priced = (toll) => changed(untolledNetwork, (_, i) => i === 0 && { toll });

/**
 * Returns the network whose equilibrium minimises f + t B: its costs are that sum's slopes, over 1 + t.
 * @param {number} toll
 */
const compromise = (toll) => changed(priced((toll * penalty) / (1 + penalty)), (link) =>
  ({ delay_at_capacity: ((link.delay_at_capacity ?? 0) * (2 + penalty)) / (1 + penalty) }));

/**
 * Returns f, where the share is 1, or B without its toll, where it is a half: every road here is linear.
 * @param {number[]} flows
 * @param {number} share
 */
function integral(flows, share) {
  const slope = (/** @type {Link} */ link) => (link.delay_at_capacity ?? 0) / Number(link.capacity);
  return untolledNetwork.links.reduce((sum, link, i) => sum + flows[i] * (link.free_flow_time + share * slope(link) * flows[i]), 0);
}

/**
 * Returns f(x) + t (B(x, y) - V(y)), in minutes a trip.
 * @param {number[]} x
 * @param {number} y
 * @param {number[]} equilibrium The flows under the toll y.
 */
function penalised(x, y, equilibrium) {
  const beckmann = (/** @type {number[]} */ flows) => integral(flows, 0.5) + y * flows[0];
  return (integral(x, 1) + penalty * (beckmann(x) - beckmann(equilibrium))) / allTrips;
}

/**
 * Returns the toll at the bottom of the bound. Its slope there is zero, so the bridge's
 * equilibrium flow, which falls as the toll rises, equals the flow that is held.
 * @param {number[]} levels
 * @param {number[]} bridgeFlows At each level of toll.
 * @param {number} held
 */
function lowestPoint(levels, bridgeFlows, held) {
  const i = bridgeFlows.findIndex((flow) => flow <= held);
  if (i <= 0) return i === 0 ? tollScale.min : tollScale.max;
  return levels[i] - (tollScale.step * (held - bridgeFlows[i])) / (bridgeFlows[i - 1] - bridgeFlows[i]);
}

/** @param {import('./bench.js').Bench} bench */
export async function dca(bench) {
  const levels = range(tollScale.min, tollScale.max, tollScale.step);
  const [equilibria, compromises] = await Promise.all([assignEach(levels.map(priced)), assignEach(levels.map(compromise))]);
  const curve = levels.map((y, i) => [y, penalised(compromises[i].flow, y, equilibria[i].flow)]);
  const heights = curve.map(([, value]) => value);
  const [lowest, highest] = [Math.min(...heights), Math.max(...heights)];

  /** @type {number[][]} The points visited before the present one. */
  let path = [];
  let present = [tollScale.value, NaN];
  let next = NaN;
  const restart = () => {
    [path, present, next] = [[], [start.value, NaN], NaN];
    void bench.update();
  };
  /** @type {ReturnType<typeof slider>} */
  const start = slider('Start from a toll of', tollScale, minutes, restart);
  const step = button('Step', () => {
    if (!(Math.abs(next - present[0]) >= leastStep)) return undefined;
    [path, present, next] = [[...path, present], [next, NaN], NaN];
    return bench.update();
  }, { kind: 'primary', icon: 'play' });

  await bench.start({
    controls: [start.element, h('div', { class: 'row' }, step, button('Start again', restart))],
    chart: { label: 'The objective, and the convex bound that DCA minimises', xLabel: 'Toll on the bridge (min)', yLabel: 'Objective (min a trip)', height: 270 },
    async compute() {
      const [point, visited] = [present, path];
      const [toll] = point;
      const [{ links: columns }, { links: held }] = await Promise.all([solve(priced(toll)), solve(compromise(toll))]);
      point[1] = penalised(held.flow, toll, columns.flow);
      const bottom = lowestPoint(levels, equilibria.map(({ flow }) => flow[0]), held.flow[0]);
      if (point === present) next = bottom;
      const bound = levels.map((y, i) => [y, penalised(held.flow, y, equilibria[i].flow)]);
      const arrived = Math.abs(bottom - toll) < leastStep;
      step.ariaDisabled = String(arrived);
      return {
        network: priced(toll),
        columns,
        mostFlow: 5000,
        label: (link, i) => (i < 3 ? `${link.name}: ${number(Math.round(columns.flow[i]))} drivers` : undefined),
        figures: [['Step', String(visited.length)], ['Toll', minutes(toll)], ['Objective', point[1].toFixed(2)]],
        verdict: arrived ? ending(point[1] - lowest, highest - lowest) : `The dashed bowl touches the curve here. Its lowest point, a toll of ${minutes(bottom)}, is the next step.`,
        series: [
          { label: 'Objective', points: curve },
          { label: 'Convex bound', points: bound.filter(([, value]) => value <= highest + 0.15 * (highest - lowest)), dashed: true },
          { label: 'Earlier', points: visited, line: false, color: '#9aa6b2' },
          { label: 'Now', points: [point], line: false, color: '#17212b' },
        ],
      };
    },
  });
}

/**
 * @param {number} excess How far the objective is above its least.
 * @param {number} span The objective's range.
 */
function ending(excess, span) {
  return excess < 0.02 * span
    ? 'The steps have all but stopped, in the deepest valley: this is the best toll.'
    : 'The steps have all but stopped, yet a deeper valley lies out of DCA’s sight. Start from a smaller toll.';
}
