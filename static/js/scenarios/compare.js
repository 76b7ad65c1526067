// The page that compares two scenarios: a difference map and a table of totals.
import { get } from '../lib/api.js';
import { button, byId, field, fill, h, icon, segmented, select } from '../lib/dom.js';
import { number, percent, sentence, signed, tabular, totalTimeUnit, unitsOf, withUnit } from '../lib/format.js';
import { menuButton } from '../lib/menu.js';
import { setTitle, startPage } from '../lib/page.js';
import { DataTable } from '../lib/table.js';
import { NetworkMap } from '../map/map.js';
import { flowTheme, greatest } from '../map/theme.js';
import { pictureItem } from '../project/exports.js';
import { addPanelToggle } from '../project/panel-toggle.js';
import { difference, linkCell } from '../results/link-table.js';
import { changeTheme } from '../results/themes.js';
import { likelyPair } from './tab.js';
import { solveScenario, totals } from './totals.js';

/** @import {Link, Network, Project} from '../model/types.js' */
/** @import {Solved} from './totals.js' */

/** @typedef {Solved & {id: string, name: string}} Side */

/** @type {(base: Side, other: Side) => string} */
function headline(base, other) {
  const byTime = other.summary?.total_travel_time !== undefined;
  const [before, after] = [base, other].map(({ summary }) => (byTime ? summary?.total_travel_time : summary?.max_flow));
  if (before === undefined || after === undefined) return 'There are no flows to compare: each scenario needs trips, or a source and a sink.';
  const { units } = other.network;
  const [measure, unit] = byTime ? ['Total travel time', totalTimeUnit(units)] : ['The maximum flow', units.flow];
  const change = difference(after, before);
  if (change === 0) return `${measure} is the same in both: ${withUnit(after, unit)}.`;
  const share = before ? ` ${percent(Math.abs(change) / before)}` : '';
  return `${measure} ${change < 0 ? 'falls' : 'rises'}${share}, from ${number(before)} to ${withUnit(after, unit)}.`;
}

/** @type {(base: Side, other: Side) => HTMLElement} */
function totalsTable(base, other) {
  const rows = totals(base, other).map(({ label, unit, values: [before, after] }) => {
    const change = difference(after ?? 0, before ?? 0);
    return h('tr', null,
      h('th', { scope: 'row' }, label, unit && h('small', null, unit)),
      [number(before), number(after), before && change ? signed(change / before, percent) : signed(change)].map((text) => h('td', { class: 'numeric' }, text)));
  });
  const heads = ['A', 'B', 'Change'].map((text) => h('th', { scope: 'col', class: 'numeric' }, text));
  return h('table', { class: 'data totals', 'aria-label': 'Totals' },
    h('thead', null, h('tr', null, h('th', { scope: 'col' }, 'Total'), heads)), h('tbody', null, rows));
}

/**
 * Every node and link of either network, so that a link which only one has still shows.
 * @type {(base: Network, other: Network) => Network}
 */
function merged(base, other) {
  /** @type {<Item extends {id: string}>(a: Item[], b: Item[]) => Item[]} */
  const union = (a, b) => [...new Map([...a, ...b].map((record) => [record.id, record])).values()];
  return { ...other, nodes: union(base.nodes, other.nodes), links: union(base.links, other.links) };
}

/**
 * Fills the map, and returns the table of links that is tied to it.
 * @type {(map: NetworkMap, base: Side, other: Side) => HTMLElement}
 */
function showDifference(map, base, other) {
  const network = merged(base.network, other.network);
  const { units } = network;
  const flows = new Map(network.links.map(({ id }) => [id, [base, other].map(({ values }) => values.get(id)?.flow ?? 0)]));
  const mostFlow = greatest([...flows.values()].flat());
  /** @param {string} view */
  const show = (view) => {
    const side = { a: base, b: other }[view];
    map.setNetwork(side?.network ?? network, { fit: false });
    map.setTheme(side ? flowTheme(side.network.links, (id) => side.values.get(id), { units: unitsOf(side.network), mostFlow }) : changeTheme(flows, { units, names: ['A', 'B'] }));
  };
  if (network.demand.length > 0) map.setRoles(null);
  show('change');
  map.fit();
  fill(byId('map-status'), h('div', { class: 'map-banner' }, segmented('Show flows', [['a', 'A'], ['b', 'B'], ['change', 'Change']], 'change', show).element));

  /** @type {(link: Link, side: number) => number} */
  const flowOf = ({ id }, side) => flows.get(id)?.[side] ?? 0;
  /** @param {Link} link */
  const change = (link) => difference(flowOf(link, 1), flowOf(link, 0));
  /** @type {DataTable<Link>} */
  const table = new DataTable({
    caption: 'Flow on each link',
    pageSize: 8,
    sortBy: 3,
    descending: true,
    onSelect({ id }) {
      map.setSelection({ links: [id] });
      map.reveal({ links: [id] });
    },
    columns: [
      { label: 'Link', value: (link) => link.name || link.id, render: linkCell },
      { label: 'A', unit: units.flow, numeric: true, value: (link) => flowOf(link, 0), render: (link) => tabular(flowOf(link, 0)) },
      { label: 'B', unit: units.flow, numeric: true, value: (link) => flowOf(link, 1), render: (link) => tabular(flowOf(link, 1)) },
      { label: 'Change', unit: units.flow, numeric: true, value: (link) => Math.abs(change(link)), render: (link) => signed(change(link), tabular) },
    ],
  });
  table.setRows(network.links);
  map.onPick((_, { pixel }) => {
    const id = map.hit(pixel, 'link')?.id;
    map.setSelection({ links: id === undefined ? [] : [id] });
    table.reveal((link) => link.id === id);
  });
  return table.element;
}

/** @type {(project: Project, ids: string[]) => HTMLElement} */
function chooser({ scenarios }, ids) {
  /** @type {(base: string, other: string) => void} */
  const go = (base, other) => location.assign(`/projects/${other}/compare?with=${base}`);
  const choices = scenarios.map(({ id, name }) => [id, name]);
  return h('div', { class: 'section whole compare-choice' },
    field('From A', select(choices, ids[0], (id) => go(id, ids[1]))),
    button('Swap A and B', () => go(ids[1], ids[0]), { icon: 'arrow-left-right', iconOnly: true }),
    field('To B', select(choices, ids[1], (id) => go(ids[0], id))));
}

startPage('comparison', async () => {
  /** @type {Project} */
  const project = await get(`/projects/${byId('desk').dataset.id}`);
  const asked = project.scenarios.find(({ id }) => id === new URLSearchParams(location.search).get('with'));
  const ids = asked ? [asked.id, project.id] : likelyPair(project);
  const body = h('div', { class: 'panel-scroll columns', tabindex: 0 }, chooser(project, ids));
  fill(byId('panel'), body);
  fill(byId('project-title'), h('a', { href: `/projects/${project.id}#scenarios` }, project.name), icon('chevron-right'), h('h1', null, 'Compare'));

  const [base, other] = await Promise.all(ids.map(async (id) => (
    { ...await solveScenario(id), id, name: project.scenarios.find((scenario) => scenario.id === id)?.name ?? '' })));
  const map = new NetworkMap(byId('map'), { label: 'Map of the difference in flow' });
  const title = `${other.name} against ${base.name}`;
  const answer = headline(base, other);
  setTitle(title);
  addPanelToggle(map);
  byId('loading').remove();
  fill(byId('project-actions'), menuButton('Export', () => [pictureItem(map, title, `${title}: ${answer}`)], { icon: 'download' }));
  body.append(
    h('div', { class: 'section' },
      h('h2', { class: 'headline', id: 'headline' }, answer),
      [base, other].map(({ name, problems }) => problems.filter(({ kind }) => kind === 'no_route')
        .map(({ message }) => h('p', { class: 'notice warn' }, `${name}: ${sentence(message)} They are not in its totals.`))),
      totalsTable(base, other)),
    h('div', { class: 'section' }, h('h2', null, 'Where flow changes most'), showDifference(map, base, other)));
});
