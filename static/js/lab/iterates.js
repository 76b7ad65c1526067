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
  const { iteration, stage, penalty, objective, complementarity_residual: residual } = iterate;
  return [
    `Iteration ${number(iteration)}: ${stage}`,
    [penalty && `penalty ${number(penalty)}`, `objective ${precise(objective)}`, `residual ${rough(residual)}`].filter(Boolean).join(' · '),
  ];
}

/** @param {LabResult} result */
export function iterateView({ kind, trace }) {
  const last = trace.length - 1;
  const { objective: objectiveName, sides } = kinds[kind];
  /** @type {(measure: (iterate: Iterate) => number|undefined) => number[][]} */
  const along = (measure) => trace.map((iterate) => [iterate.iteration, measure(iterate) ?? NaN]);
  const objectives = along((iterate) => iterate.objective);
  const residuals = along((iterate) => Math.max(iterate.complementarity_residual, leastDrawn));
  // Only a branch and bound's rises. A relaxation's stays far below, and would flatten the chart.
  const bounds = kind === 'nash-cournot' ? [{ label: 'Lower bound', points: along((iterate) => iterate.lower_bound), dashed: true }] : [];

  /** @type {(series: number, point: number) => void} */
  const onPick = (series, point) => series <= bounds.length && seek(point);
  const shared = { xLabel: 'Iteration', height: 150, onPick };
  const objectiveChart = new Chart({ ...shared, label: 'The objective at each iterate', yLabel: objectiveName });
  const residualChart = new Chart({ ...shared, label: 'The complementarity residual at each iterate', yLabel: 'Complementarity residual', logY: true, onPick: (series, point) => series === 0 && seek(point) });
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
    objectiveChart.setSeries([{ label: bounds.length ? 'Best point' : '', points: objectives }, ...bounds, here(objectives)]);
    residualChart.setSeries([{ label: '', points: residuals }, here(residuals)]);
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
      h('div', { class: 'lab-plots' }, pairs.element, h('div', { class: 'stack' }, objectiveChart.element, residualChart.element))),
    show: seek,
    close() {
      pause();
      objectiveChart.destroy();
      residualChart.destroy();
    },
  };
}
