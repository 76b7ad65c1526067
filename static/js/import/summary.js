// The outcome of reading: a picture, counts, warnings, defaults and totals by zone.
import { button, field, h } from '../lib/dom.js';
import { count, number, sentence } from '../lib/format.js';
import { DataTable } from '../lib/table.js';

/** @import {Note, Preview, Report, Session, ZoneTotal} from './types.js' */

/**
 * A message without the command's flag, for which the page has a control.
 * @param {string} message
 */
const inWords = (message) => sentence(message.replace(/ \(--[a-z][^)]*\)(?=\.?$)/, ''));

/** @param {string} message */
export const refusal = (message) => h('p', { class: 'notice error', role: 'alert' }, inWords(message));

/**
 * @param {Preview} preview
 * @param {HTMLElement|null} name the control for a new project's name
 */
export function overview({ report, sketch }, name) {
  const converted = report.epsg && report.epsg !== 4326 ? `, converted from EPSG:${report.epsg}` : '';
  const place = { none: 'No coordinates: it will be laid out automatically', schematic: 'Drawn as a schematic', geographic: `Drawn on a map${converted}` };
  /** @type {[string, number][]} */
  const figures = [['Nodes', report.nodes], ['Links', report.links], ['Pairs', report.pairs], ['Trips', report.trips]];
  return h('div', { class: 'import-overview' },
    sketch.length > 0 && picture(sketch, report.coordinates === 'geographic'),
    h('div', { class: 'stack' },
      name && field('Name', name),
      h('dl', { class: 'import-figures' }, figures.map(([label, value]) => h('div', null, h('dt', null, label), h('dd', null, number(value))))),
      h('p', { class: 'muted small' }, `${place[report.coordinates]}.`,
        report.trips_within_zones > 0 && ` Of the trips, ${number(report.trips_within_zones)} stay within their zone and use no link.`)));
}

/**
 * @param {Preview['sketch']} lines
 * @param {boolean} geographic
 */
function picture(lines, geographic) {
  const [width, height, margin] = [440, 300, 14];
  const canvas = h('canvas', { class: 'import-picture', width, height, role: 'img', 'aria-label': 'A sketch of the network' });
  const stretch = geographic ? Math.cos((lines[0][0][1] * Math.PI) / 180) : 1;
  const xs = lines.flatMap((line) => line.map(([x]) => x * stretch));
  const ys = lines.flatMap((line) => line.map(([, y]) => y));
  const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const scale = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (top - bottom));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  xs.forEach((x, i) => pen[i % 2 ? 'lineTo' : 'moveTo'](width / 2 + (x - (left + right) / 2) * scale, height / 2 - (ys[i] - (bottom + top) / 2) * scale));
  pen.strokeStyle = getComputedStyle(document.body).getPropertyValue('--accent');
  pen.lineWidth = lines.length > 1000 ? 1 : 2.5;
  pen.lineCap = 'round';
  pen.stroke();
  return canvas;
}

/**
 * Warnings and the network's problems, and then the lesser notes.
 * @param {Preview} preview
 * @param {Session} session
 */
export function notices({ report, problems, error }, session) {
  /** @type {Note[]} */
  const notes = [
    ...(error?.message.includes('--decimal') ? decimalChoices : []),
    ...problems.filter(({ message }) => !report.notes.some((note) => note.message.startsWith(message)))
      .map(({ message }) => ({ message, warning: true })),
    ...report.notes.filter((note) => note.warning),
    ...report.notes.filter((note) => !note.warning),
  ];
  return notes.length > 0 && h('ul', { class: 'import-notes' }, notes.map(({ message, warning, fix }) =>
    h('li', { class: warning ? 'notice warn' : 'notice' },
      h('span', null, warning && h('strong', null, 'Check: '), inWords(message)),
      fix && button(fix.label, () => apply(fix, session), { small: true }))));
}

/** @type {Note[]} */
const decimalChoices = [
  { message: 'numbers are written as 1,234.5', fix: { label: 'Use a decimal point', option: 'decimal', value: 'point' } },
  { message: 'numbers are written as 1.234,5', fix: { label: 'Use a decimal comma', option: 'decimal', value: 'comma' } },
];

/**
 * @param {NonNullable<Note['fix']>} fix
 * @param {Session} session
 */
function apply({ option, value }, session) {
  if (value === undefined) session.reveal(option);
  else session.change({ [option]: value });
}

/**
 * The defaults that were filled in, and the trips by zone.
 * @param {Report} report
 */
export function details({ defaults, zones }) {
  /** @type {DataTable<Report['defaults'][number]>} */
  const filled = new DataTable({
    caption: 'Defaults filled in',
    pageSize: 30,
    sortBy: 0,
    columns: [
      { label: 'Field', value: (row) => row.field },
      { label: 'Value', value: (row) => row.value },
      { label: 'Links', value: (row) => row.links, numeric: true },
    ],
  });
  filled.setRows(defaults);
  /** @type {DataTable<ZoneTotal>} */
  const totals = new DataTable({
    caption: 'Trips by zone',
    columns: [
      { label: 'Zone', value: (row) => row.zone },
      { label: 'Trips leaving', value: (row) => row.leaving, numeric: true },
      { label: 'Trips arriving', value: (row) => row.arriving, numeric: true },
    ],
  });
  totals.setRows(zones);
  const fields = [...new Set(defaults.map((row) => row.field))].join(', ');
  return [
    defaults.length > 0 && h('details', { class: 'fold', 'data-key': 'defaults' }, h('summary', null, `Defaults filled in: ${fields}`), filled.element),
    zones.length > 0 && h('details', { class: 'fold', 'data-key': 'zones' }, h('summary', null, `Trips leaving and arriving at ${count(zones.length, 'zone')}`), totals.element),
  ];
}
