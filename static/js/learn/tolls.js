import { button, h } from '../lib/dom.js';
import { number, percent } from '../lib/format.js';
import { minutes, slider } from './bench.js';
import { assignEach, changed, linearRoad, range, schematic, solve, totalTime } from './engine.js';

/** @import { Point } from '../model/types.js' */

const allTrips = 6000;
const tollScale = { min: 0, max: 26, step: 0.5, value: 0 };

/** @type {(y: number) => Point[]} */
const detour = (y) => [[200, y], [800, y]];

const untolledNetwork = schematic('Three roads to town', { Suburb: [0, 0], Town: [1000, 0] }, [
  { ...linearRoad('Motorway', 'Suburb', 'Town', { free: 10, delay: 20, capacity: 2000, bends: detour(220) }), toll_max: tollScale.max },
  linearRoad('High Street', 'Suburb', 'Town', { free: 15, delay: 15, capacity: 1500 }),
  linearRoad('Ring road', 'Suburb', 'Town', { free: 35, delay: 5, capacity: 5000, bends: detour(-220) }),
], [{ origin: 'Suburb', destination: 'Town', trips: allTrips }]);

/** @param {number[]} prices One for each of the first roads. */
const priced = (prices) => changed(untolledNetwork, (_, i) => ({ toll: prices[i] }));

/** @param {import('./bench.js').Bench} bench */
export async function tolls(bench) {
  const levels = range(tollScale.min, tollScale.max, tollScale.step);
  const [equilibria, best] = await Promise.all([assignEach(levels.map((toll) => priced([toll]))), solve(untolledNetwork, { task: 'toll' })]);
  const curve = equilibria.map((columns, i) => [levels[i], totalTime(columns) / allTrips]);
  const untolled = curve[0][1];
  const optimum = (best.summary.system_optimum ?? NaN) / allTrips;
  const { toll: [secondBest] = [], first_best_toll: firstBest = [] } = best.links;

  let everyRoad = false;
  const choose = (/** @type {boolean} */ all, /** @type {number} */ value) => {
    everyRoad = all;
    toll.set(value);
    void bench.update();
  };
  /** @type {ReturnType<typeof slider>} */
  const toll = slider('Toll on the motorway', tollScale, minutes, () => choose(false, toll.value));
  const buttons = h('div', { class: 'row' },
    button('Find the best toll', () => choose(false, secondBest)),
    button('Toll all three roads', () => choose(true, firstBest[0])));

  await bench.start({
    controls: [toll.element, buttons],
    chart: { label: 'Average trip time against the motorway’s toll', xLabel: 'Toll on the motorway (min)', yLabel: 'Average trip (min)' },
    async compute() {
      const [price, all] = [toll.value, everyRoad];
      const network = priced(all ? firstBest : [price]);
      const { links: columns } = await solve(network);
      const time = totalTime(columns) / allTrips;
      const share = (untolled - time) / (untolled - optimum);
      return {
        network,
        columns,
        mostFlow: allTrips * 0.6,
        label: (link, i) => `${link.name}: ${number(Math.round(columns.flow[i]))} drivers · ${minutes(columns.time?.[i] ?? 0)}`,
        figures: [['Average trip', minutes(time)], ['Of the possible saving', percent(share)]],
        verdict: verdict(all, price, secondBest, share),
        series: [
          { label: 'Motorway alone', points: curve },
          { label: 'First-best', points: [[tollScale.min, optimum], [tollScale.max, optimum]], dashed: true, color: '#00805e' },
          { label: 'Now', points: [[price, time]], line: false, color: '#17212b' },
        ],
      };
    },
  });
}

/**
 * @param {boolean} all Whether every road is tolled.
 * @param {number} price
 * @param {number} secondBest
 * @param {number} share Of the saving that first-best tolls make.
 */
function verdict(all, price, secondBest, share) {
  if (all) return 'First-best: each driver pays for the delay they cause, and no arrangement of the traffic is faster.';
  if (price === 0) return 'With no toll, drivers crowd the short roads until all three take the same time.';
  if (Math.abs(price - secondBest) <= tollScale.step / 2) return 'Second-best: no toll on the motorway alone can save more than this.';
  if (share < 0) return 'This is worse than no toll at all: the motorway runs half empty while High Street jams.';
  return price < secondBest
    ? 'Some drivers leave the motorway, and the average falls. A higher toll would do more.'
    : 'Too high: the drivers it pushes onto High Street now cost more time than the motorway gains.';
}
