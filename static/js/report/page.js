// A run's report, laid out to print on one page of A4 or Letter.
import { get } from '../lib/api.js';
import { button, byId, fill, h, icon } from '../lib/dom.js';
import { number, sentence } from '../lib/format.js';
import { setTitle, startPage } from '../lib/page.js';
import { DataTable } from '../lib/table.js';
import { NetworkMap } from '../map/map.js';
import { convergenceChart } from '../results/convergence.js';
import { figureTiles } from '../results/figures.js';
import { frontierChart } from '../results/frontier.js';
import { linkColumns } from '../results/link-table.js';
import { methodFacts } from '../results/method.js';
import { loadResult } from '../results/runs.js';
import { afterTheme, amountsTheme, leadsWithAmounts, showChoices } from '../results/themes.js';
import { question } from '../results/words.js';

/** @import {Result, Run} from '../lib/types.js' */

const linksListed = 8;
const chartHeight = 110;

/** @param {Result} result */
function mainLinks(result) {
  const columns = linkColumns(result);
  /** @param {number} i */
  const importance = (i) => Number(columns[1].value?.(i) ?? 0);
  const rows = [...result.network.links.keys()].filter((i) => importance(i) > 0).sort((a, b) => importance(b) - importance(a));
  const table = new DataTable({ caption: 'Main links', columns, empty: 'No link is changed.' });
  table.setRows(rows.slice(0, linksListed));
  return h('section', null,
    h('h2', null, 'Main links', rows.length > linksListed && h('span', { class: 'muted' }, ` ${linksListed} of ${number(rows.length)}`)),
    table.element);
}

/** @type {(run: Run, result: Result) => HTMLElement} */
function method(run, { summary, trace }) {
  const curve = summary.frontier && frontierChart(summary, { height: chartHeight });
  const convergence = convergenceChart(run.request, chartHeight);
  if (curve) curve.show();
  else convergence.show(trace);
  return h('section', null, h('h2', null, 'Method and convergence'), methodFacts(summary), (curve ?? convergence).element);
}

startPage('report', async () => {
  const report = byId('report');
  /** @type {Run} */
  const run = await get(`/runs/${report.dataset.id}`);
  const [result, { name }] = await Promise.all([loadResult(run), get(`/projects/${run.project_id}`)]);
  const { summary, network } = result;
  const notes = [...summary.warnings ?? []];
  if (network.synthetic_demand && !notes.some((note) => note.includes('synthetic'))) notes.push('The demand is synthetic');
  if (run.out_of_date) notes.push('The network has changed since this run');
  const mapElement = h('div', { class: 'report-map' });

  setTitle(`${name}: report`);
  fill(byId('project-title'), h('a', { href: `/projects/${run.project_id}#results/${run.id}` }, name), icon('chevron-right'), h('strong', null, 'Report'));
  fill(byId('project-actions'), button('Print or save as PDF', () => print(), { kind: 'primary', icon: 'printer' }));
  fill(report,
    h('div', { class: 'report-head' },
      h('strong', null, name),
      h('span', null, `${new Date(run.created_at).toLocaleDateString('en-GB', { dateStyle: 'long' })} · Wardrop`)),
    h('p', { class: 'muted' }, question(run.request)),
    h('h1', { id: 'headline' }, summary.headline),
    h('div', { class: 'report-summary' },
      h('p', null, [...summary.details ?? [], ...notes.map(sentence)].join(' ')),
      figureTiles(result)),
    mapElement,
    h('div', { class: 'report-columns' }, mainLinks(result), method(run, result)));

  const map = new NetworkMap(mapElement, { compact: true, label: 'Map of the result' });
  map.padding = [24, 30, 24, 30];
  map.setNetwork(network);
  map.setTheme(leadsWithAmounts(result) ? amountsTheme(result) : afterTheme(result));
  showChoices(map, run.request);
});
