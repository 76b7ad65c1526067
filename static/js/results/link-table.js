// A result's links as table rows and columns. A row is a link's index.
import { h } from '../lib/dom.js';
import { percent, signed, tabular, totalTimeUnit } from '../lib/format.js';

/** @import {Column} from '../lib/table.js' */
/** @import {Result} from '../lib/types.js' */
/** @import {Link, Network} from '../model/types.js' */

/**
 * A link's name in a table: its own if it has one, over its id and ends.
 * @param {Link} link
 */
export const linkCell = ({ id, name, from, to }) =>
  h('span', { class: 'link-cell', title: name }, h('span', null, name || id), h('small', null, `${name && id !== `${from}-${to}` ? `${id}: ` : ''}${from} → ${to}`));

/**
 * Interdiction removes both directions of a road as one link; this lists each once.
 * @param {Network} network
 * @param {string[]|null} [ids]
 */
export function roadsAmong({ links }, ids) {
  const chosen = new Set(ids);
  return links.filter(({ id, reverse_of }) => chosen.has(id) && !(reverse_of && chosen.has(reverse_of))).map(({ id }) => id);
}

/**
 * A difference, less the digits that are only the solver's tolerance.
 * @type {(after: number, before: number) => number}
 */
export const difference = (after, before) => (Math.abs(after - before) <= 1e-6 * Math.max(1, Math.abs(before)) ? 0 : after - before);

/**
 * The columns that matter for a task. The second is the one to sort by.
 * @param {Result} result
 * @returns {Column<number>[]}
 */
export function linkColumns({ network, links: values, summary: { task, units } }) {
  /** @type {(label: string, column: number[]|undefined, unit?: string) => Column<number>} */
  const numbers = (label, column, unit) => ({ label, unit, numeric: true, value: (i) => column?.[i], render: (i) => tabular(column?.[i]) });
  /** @param {number} i */
  const changeAt = (i) => difference(values.flow[i], values.flow_before?.[i] ?? values.flow[i]);
  // A road is removed for the direction that crosses the cut, and its other one goes with it.
  /** @param {number} i */
  const statusAt = (i) => 2 * Number(values.in_cut?.[i] ?? 0) + Number(values.interdicted?.[i] ?? 0);
  /** @type {Record<string, Column<number>>} */
  const { link, flow, change, load, status, capacity } = {
    link: { label: 'Link', value: (i) => network.links[i].name || network.links[i].id, render: (i) => linkCell(network.links[i]) },
    flow: numbers('Flow', values.flow, units.flow),
    change: { label: 'Change', unit: units.flow, numeric: true, value: changeAt, render: (i) => signed(changeAt(i), tabular) },
    load: { ...numbers('Flow ÷ capacity', values.volume_capacity), render: (i) => percent(values.volume_capacity[i]) },
    status: { label: 'Status', value: statusAt, render: (i) => ['', 'Also lost', 'Bottleneck', 'Removed'][statusAt(i)] },
    capacity: numbers('Capacity', network.links.map((one) => (one.capacity === 'inf' ? Infinity : one.capacity)), units.flow),
  };
  switch (task) {
    case 'toll':
      return [link, numbers('Toll', values.toll, units.toll), numbers('First-best', values.first_best_toll, units.toll), flow, change];
    case 'design':
      return [link, numbers('Added', values.added_capacity, units.flow), numbers('Cost', values.investment), numbers('Time saved', values.time_saved, totalTimeUnit(units)), flow];
    case 'interdict':
      return [link, status, capacity, numbers('Flow before', values.flow_before, units.flow), flow];
    default:
      return [link, load, flow, ...(values.flow_before ? [change] : []), numbers('Time', values.time, units.time)];
  }
}
