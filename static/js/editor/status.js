// The card over the map: the live total, what the last edit did to it, and the network's problems.

import { button, fill, h, icon } from '../lib/dom.js';
import { number, percent, sentence, withUnit } from '../lib/format.js';
import { nodesOf } from './annotations.js';

/** @import { NetworkDoc } from '../model/doc.js' */
/** @import { Problem } from '../model/types.js' */
/** @import { Editor } from './editor.js' */

/** A smaller change than this may be the solver's tolerance and nothing more. */
const LEAST_CHANGE = 5e-5;

/** @param {Editor} editor */
export function statusOf(editor) {
  const { doc } = editor;
  const figures = h('div', { class: 'live-figures', role: 'status' });
  const compute = button('Compute flows', () => (doc.live.state === 'solving' ? doc.live.stop() : doc.live.solve()), {
    kind: 'primary',
    small: true,
  });
  const problems = h('ul', { class: 'live-problems' });
  const element = h('div', { class: 'live' }, h('div', { class: 'live-main' }, figures, compute), problems);

  function refresh() {
    const { state, automatic } = doc.live;
    const assignable = doc.demand.length > 0 && doc.links.size > 0;
    element.dataset.state = state;
    element.hidden = !editor.active || doc.demand.length === 0;
    compute.hidden = !assignable || !(state === 'stale' || state === 'failed' || (state === 'solving' && !automatic));
    compute.textContent = state === 'solving' ? 'Stop' : 'Compute flows';
    // The figures stand, dimmed, through the moment that a new answer takes.
    if (state === 'solving' && automatic && figures.childElementCount > 0) return;
    fill(figures, describeState(doc));
    fill(
      problems,
      doc.live.problems.map((problem) => problemItem(editor, problem)),
    );
  }
  doc.live.on('change', refresh);
  editor.on('change', refresh);
  refresh();
  return element;
}

/** @param {NetworkDoc} doc */
function describeState({ live, settings }) {
  const { state, total, previousTotal, summary } = live;
  if (state === 'failed') return [h('span', {}, `Flows could not be computed: ${live.message}`)];
  if (state === 'solving') return [h('span', {}, 'Computing flows…')];
  if (total === undefined || !summary?.trips_assigned) {
    return [h('span', {}, state === 'stale' ? 'A network this large waits to be asked.' : 'No trips can travel yet.')];
  }
  const unit = settings.units.time;
  return [
    figure('Total travel time', withUnit(total, unit), 'live-total'),
    figure('Per trip', withUnit(total / summary.trips_assigned, unit), 'live-mean'),
    state === 'stale' ? h('span', { class: 'live-change' }, 'Out of date') : changeOf(total, previousTotal),
  ];
}

/**
 * @param {string} label
 * @param {string} value
 * @param {string} className
 */
function figure(label, value, className) {
  return h('span', { class: 'live-figure' }, h('span', {}, label), ' ', h('strong', { class: className }, value));
}

/**
 * @param {number} total
 * @param {number | undefined} before
 */
function changeOf(total, before) {
  if (!before) return null;
  const share = total / before - 1;
  const title = `Before the last change: ${number(before)}`;
  if (Math.abs(share) < LEAST_CHANGE) return h('span', { class: 'live-change', title }, 'No change');
  const way = share > 0 ? 'up' : 'down';
  const words = `${share > 0 ? 'Up' : 'Down'} ${percent(Math.abs(share))}`;
  return h('span', { class: `live-change ${way}`, title }, icon(`arrow-${way}`), words);
}

/**
 * @param {Editor} editor
 * @param {Problem} problem
 */
function problemItem({ map }, problem) {
  const message = sentence(problem.message);
  const show = () => map.fit({ nodes: nodesOf(problem), links: problem.links ?? [] });
  const body = [icon('triangle-alert'), h('span', {}, message)];
  return h('li', {}, h('button', { type: 'button', title: `${message} Click to zoom there.`, onclick: show }, body));
}
