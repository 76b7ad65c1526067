// A run's iterates: a slider through them, the pairs at each, and the two charts.
import { Chart } from '../lib/chart.js';
import { button, fill, h, icon } from '../lib/dom.js';
import { number } from '../lib/format.js';
import { pairPlot } from './pairs.js';
import { kinds, precise, rough } from './words.js';

/** @import {Iterate, LabResult} from './types.js' */

/** A logarithmic axis has no zero, so a residual below rounding error is drawn there. */
const leastDrawn = 1e-16;
const playMilliseconds = 6000;
const longestStep = 600;

/** @param {Iterate} iterate */
function caption(iterate) {
  const { iteration, stage, penalty, objective, eigenvalue, complementarity_residual: residual } = iterate;
  return [
    `Iteration ${number(iteration)}: ${stage}`,
    [penalty && `penalty ${number(penalty)}`, eigenvalue ? `λ ${precise(eigenvalue)}` : `objective ${precise(objective)}`, `residual ${rough(residual)}`].filter(Boolean).join(' · '),
  ];
}

/** @param {LabResult} result */
export function iterateView({ kind, trace, iterations }) {
  const last = trace.length - 1;
  const { objective: objectiveName, sides } = kinds[kind];
  /** @type {(measure: (iterate: Iterate) => number|undefined) => number[][]} */
  const along = (measure) => trace.map((iterate) => [iterate.iteration, measure(iterate) ?? NaN]);
  const objectives = along((iterate) => iterate.eigenvalue ?? iterate.objective);
  // A branch and bound's points are all complementary: what it closes is the gap to its bound.
  const branches = kind === 'nash-cournot';
  const distanceName = branches ? 'Gap to the bound' : 'Complementarity residual';
  const distances = along(({ objective, lower_bound: bound = NaN, complementarity_residual: residual }) =>
    Math.max(branches ? (objective - bound) / (Math.abs(objective) + 1) : residual, leastDrawn));
  const bounds = branches ? [{ label: 'Lower bound', points: along((iterate) => iterate.lower_bound), dashed: true }] : [];

  /** @type {(lines: number) => (series: number, point: number) => unknown} */
  const picker = (lines) => (series, point) => series < lines && seek(point);
  const shared = { xLabel: 'Iteration', wholeX: true, height: 150 };
  const objectiveChart = new Chart({ ...shared, label: `${objectiveName} at each iterate`, yLabel: objectiveName, onPick: picker(1 + bounds.length) });
  const distanceChart = new Chart({ ...shared, label: `${distanceName} at each iterate`, yLabel: distanceName, logY: true, onPick: picker(1) });
  const pairs = pairPlot(trace, sides);
  const slider = h('input', { type: 'range', min: 0, max: last, step: 1, value: last, 'aria-label': 'Iterate', oninput: () => seek(slider.valueAsNumber) });
  const readout = h('p', { class: 'lab-readout' });
  const play = h('button', { type: 'button', class: 'btn', onclick: () => (timer ? pause() : start()) });
  let timer = 0;

  /** @param {number} index */
  function show(index) {
    const at = Math.max(0, Math.min(index, last));
    const [name, figures] = caption(trace[at]);
    /** @param {number[][]} points */
    const here = (points) => ({ label: '', points: [points[at]], line: false, color: '#17212b' });
    slider.valueAsNumber = at;
    slider.ariaValueText = `${name}, ${figures}`;
    fill(readout, h('strong', null, name), h('span', { class: 'muted' }, figures));
    pairs.show(at);
    objectiveChart.setSeries([{ label: branches ? 'Best point' : '', points: objectives }, ...bounds, here(objectives)]);
    distanceChart.setSeries([{ label: '', points: distances }, here(distances)]);
  }

  /** @param {number} index */
  function seek(index) {
    pause();
    show(index);
  }

  function pause() {
    clearInterval(timer);
    timer = 0;
    fill(play, icon('play'), 'Play');
  }

  function start() {
    if (slider.valueAsNumber === last) show(0);
    fill(play, icon('square'), 'Pause');
    timer = window.setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (slider.valueAsNumber === last) pause();
    }, Math.min(longestStep, playMilliseconds / trace.length));
  }

  seek(last);
  return {
    element: h('div', { class: 'section lab-iterates' },
      h('div', { class: 'lab-player' }, play,
        button('Previous iterate', () => seek(slider.valueAsNumber - 1), { icon: 'chevron-left', iconOnly: true }),
        button('Next iterate', () => seek(slider.valueAsNumber + 1), { icon: 'chevron-right', iconOnly: true }),
        h('div', null, readout, slider)),
      h('div', { class: 'lab-plots' }, pairs.element, h('div', { class: 'stack' }, objectiveChart.element, distanceChart.element)),
      iterations > trace[last].iteration + 1 && h('p', { class: 'muted small' }, 'These are the steps that led to the point. The run tried more: see Stages.')),
    show: seek,
    close() {
      pause();
      objectiveChart.destroy();
      distanceChart.destroy();
    },
  };
}
