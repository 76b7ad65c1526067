import { get } from '../lib/api.js';
import { segmented } from '../lib/dom.js';
import { number } from '../lib/format.js';
import { minutes, slider } from './bench.js';
import { assignEach, changed, range, solve, totalTime } from './engine.js';

/** @import { Network } from '../model/types.js' */

const driverScale = { min: 500, max: 10_000, step: 250, value: 4000 };
const leastMinutes = 0.05;

/** @param {import('./bench.js').Bench} bench */
export async function braess(bench) {
  /** @type {Network} */
  const base = await get('/examples/braess/network');
  const variant = (/** @type {number} */ trips, /** @type {boolean} */ open) => ({
    ...changed(base, (link) => link.name === 'Shortcut' && { closed: !open }),
    demand: [{ ...base.demand[0], trips }],
  });
  const levels = range(driverScale.min, driverScale.max, driverScale.step);
  const [without, withShortcut] = await Promise.all([false, true].map(async (open) => {
    const equilibria = await assignEach(levels.map((trips) => variant(trips, open)));
    return equilibria.map((columns, i) => [levels[i], totalTime(columns) / levels[i]]);
  }));

  let open = false;
  const drivers = slider('Drivers an hour', driverScale, number, bench.update);
  const shortcut = segmented('The shortcut', [['closed', 'Shortcut closed'], ['open', 'Shortcut open']], 'closed', (value) => {
    open = value === 'open';
    void bench.update();
  });

  await bench.start({
    controls: [shortcut.element, drivers.element],
    chart: { label: 'Trip time against drivers, with and without the shortcut', xLabel: 'Drivers an hour', yLabel: 'Trip time (min)' },
    async compute() {
      const [trips, isOpen] = [drivers.value, open];
      const network = variant(trips, isOpen);
      const { links: columns } = await solve(network);
      const time = totalTime(columns) / trips;
      const onShortcut = columns.flow[network.links.findIndex((link) => link.name === 'Shortcut')];
      return {
        network,
        columns,
        mostFlow: trips,
        label: (link, i) => (link.closed ? undefined : `${number(Math.round(columns.flow[i]))} drivers · ${minutes(columns.time?.[i] ?? 0)}`),
        figures: [['Each trip takes', minutes(time)], ['On the shortcut', number(Math.round(onShortcut))]],
        verdict: isOpen
          ? verdict(time - without[levels.indexOf(trips)][1])
          : 'The drivers split evenly, and both routes take the same time. Now open the shortcut.',
        series: [
          { label: 'Closed', points: without },
          { label: 'Open', points: withShortcut },
          { label: 'Now', points: [[trips, time]], line: false, color: '#17212b' },
        ],
      };
    },
  });
}

/** @param {number} lost The minutes that the shortcut adds to a trip. */
function verdict(lost) {
  if (lost > leastMinutes) return `The shortcut makes every trip ${minutes(lost)} longer, yet nobody can do better by changing route.`;
  if (lost < -leastMinutes) return `With so few drivers the shortcut helps: it saves each of them ${minutes(-lost)}.`;
  return 'With this many drivers, the shortcut makes no difference to the time.';
}
