// A result's main figures, as tiles.
import { h } from '../lib/dom.js';
import { count, number, short, totalTimeUnit } from '../lib/format.js';
import { roadsAmong } from './link-table.js';

/** @import {Result} from '../lib/types.js' */

/** @typedef {{label: string, value: string, note?: string}} Figure */

/** @type {(label: string, after: number|undefined, before: number|undefined, unit?: string) => Figure} */
function changed(label, after = 0, before, unit) {
  return { label, value: number(after), note: [unit, before && (number(before) === number(after) ? 'as before' : `was ${number(before)}`)].filter(Boolean).join(', ') };
}

/**
 * @param {Result} result
 * @returns {Figure[]}
 */
function figuresOf({ network, summary, links }) {
  const { task, units, total_travel_time: total = 0, total_travel_time_before: before, trips_assigned: trips } = summary;
  const [average, averageBefore] = [total, before].map((time) => time && trips && time / trips);
  const trip = changed('Average trip', average, averageBefore, units.time);
  /** @param {number[]} [column] */
  const used = (column = []) => number(column.filter((value) => value > 0).length);
  const candidates = summary.candidates && `of ${number(summary.candidates.length)} allowed`;
  switch (task) {
    case 'toll':
      return [
        summary.groups?.length === 1
          ? { label: `Price on ${count(summary.groups[0].links.length, 'link')}`, value: short(summary.groups[0].toll), note: units.toll }
          : { label: 'Links tolled', value: used(links.toll), note: candidates },
        { label: 'Revenue', value: number(summary.revenue), note: units.toll },
        trip,
      ];
    case 'design':
      return [{ label: 'Links expanded', value: used(links.added_capacity), note: candidates }, { label: 'Spent', value: number(summary.spent) }, trip];
    case 'interdict':
      return [
        changed('Flow left', summary.max_flow, summary.max_flow_before, units.flow),
        { label: 'Links removed', value: number(roadsAmong(network, summary.interdicted).length) },
        { label: 'Spent', value: number(summary.spent) },
      ];
    default:
      return [
        changed('Total time', total, before, totalTimeUnit(units)),
        trip,
        { label: 'Over capacity', value: number(links.volume_capacity.filter((ratio) => ratio > 1).length), note: `of ${number(links.flow.length)} links` },
      ];
  }
}

/** @param {Result} result */
export const figureTiles = (result) => h('dl', { class: 'figures' }, figuresOf(result).map(({ label, value, note }) =>
  h('div', null, h('dt', null, label), h('dd', null, value), note && h('dd', { class: 'note' }, note))));
