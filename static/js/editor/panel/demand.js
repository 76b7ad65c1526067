// The demand: a table of pairs, a form that adds one, and the ways to change them all.

import { button, checkbox, field, h } from '../../lib/dom.js';
import { count, number } from '../../lib/format.js';
import { DataTable } from '../../lib/table.js';
import { totalTrips } from '../../model/demand.js';
import { mostDesireLines } from '../annotations.js';
import { editable, readNumber } from '../numbers.js';
import { nodeFinder } from '../paste.js';
import { openPasteDialog } from './paste-dialog.js';
import { scaleSlider } from './scale.js';

/** @import { NetworkDoc } from '../../model/doc.js' */
/** @import { Trip } from '../../model/types.js' */
/** @import { Editor } from '../editor.js' */
/** @import { View } from './inspector.js' */

/**
 * @param {Editor} editor
 * @returns {View & {edit: (pair: Trip) => void}} Edit turns to a pair's row and puts the cursor in it.
 */
export function demandView(editor) {
  const { doc } = editor;
  const summary = h('p');
  const scale = scaleSlider(doc);
  const table = pairTable(doc);
  const lines = h('input', { type: 'checkbox' });
  lines.addEventListener('change', () => {
    editor.desireLines = lines.checked;
    editor.changed();
  });
  const linesNote = h('span', { class: 'muted' }, ` (the largest ${mostDesireLines})`);
  const filterNote = h('p', { class: 'notice' }, 'Only the pairs of the selected nodes. ',
    button('Show all', () => doc.selection.clear(), { small: true }));

  const element = h('div', { class: 'demand' },
    h('div', { class: 'section' },
      summary,
      scale.element,
      checkbox(['Show desire lines', linesNote], lines)),
    h('div', { class: 'section' },
      !doc.readOnly && h('div', { class: 'row' },
        button('Pick two nodes', () => editor.useTool('trips'), { icon: 'route', small: true }),
        button('Paste a table', () => openPasteDialog(doc), { icon: 'clipboard-paste', small: true })),
      filterNote,
      table.element,
      !doc.readOnly && pairForm(doc, (pair) => reveal(pair))));

  /** @type {unknown[]} */
  let listed = [];
  function refresh() {
    const { nodes } = doc.selection;
    lines.checked = editor.desireLines;
    if (listed[0] === doc.demand && listed[1] === nodes) return;
    listed = [doc.demand, nodes];
    const synthetic = doc.settings.synthetic_demand ? ' This demand is synthetic, from a gravity model.' : '';
    summary.textContent = doc.demand.length === 0
      ? 'Nobody travels yet. Add a pair of nodes, and how many trips go between them.'
      : `${number(totalTrips(doc.demand))} trips in ${count(doc.demand.length, 'pair')}.${synthetic}`;
    linesNote.hidden = doc.demand.length <= mostDesireLines;
    filterNote.hidden = nodes.size === 0 || doc.demand.length === 0;
    table.element.hidden = doc.demand.length === 0;
    scale.refresh();
    keepingFocus(table.element, () =>
      table.setRows(nodes.size > 0 ? doc.demand.filter((row) => nodes.has(row.origin) || nodes.has(row.destination)) : doc.demand));
  }

  /** @param {Trip} pair */
  function reveal(pair) {
    doc.selection.clear();
    refresh();
    table.reveal((row) => row.origin === pair.origin && row.destination === pair.destination);
  }

  /** @param {Trip} pair */
  function edit(pair) {
    reveal(pair);
    table.element.querySelector('tr[aria-current]')?.querySelector('input')?.focus();
  }
  return { element, refresh, edit };
}

/**
 * Redraws the table, and gives the focus back to the control of the same name.
 * @param {HTMLElement} table
 * @param {() => void} redraw
 */
function keepingFocus(table, redraw) {
  const name = table.contains(document.activeElement) && document.activeElement?.ariaLabel;
  redraw();
  if (name) [...table.querySelectorAll('input'), ...table.querySelectorAll('button')].find((control) => control.ariaLabel === name)?.focus();
}

/**
 * @param {NetworkDoc} doc
 * @param {Trip} pair
 */
function setTrips(doc, pair) {
  doc.edit({ label: `${pair.trips > 0 ? 'Set' : 'Delete'} trips ${pair.origin} → ${pair.destination}`, demand: [pair] });
}

/** @param {NetworkDoc} doc */
function pairTable(doc) {
  const nameOf = (/** @type {string} */ id) => doc.nodes.get(id)?.name || id;
  /** @type {DataTable<Trip>} */
  const table = new DataTable({
    caption: 'Trips between each origin and destination',
    empty: 'No trips start or end there.',
    columns: [
      { label: 'From', value: (row) => nameOf(row.origin) },
      { label: 'To', value: (row) => nameOf(row.destination) },
      { label: 'Trips', numeric: true, value: (row) => row.trips, render: doc.readOnly ? undefined : (row) => tripsCell(doc, row) },
    ],
  });
  return table;
}

/**
 * @param {NetworkDoc} doc
 * @param {Trip} row
 */
function tripsCell(doc, row) {
  const name = `from ${row.origin} to ${row.destination}`;
  const input = h('input', { type: 'text', inputmode: 'decimal', value: editable(row.trips), 'aria-label': `Trips ${name}` });
  input.addEventListener('focus', () => input.select());
  input.addEventListener('change', () => {
    const trips = checked(input, readNumber);
    if (trips !== undefined) setTrips(doc, { ...row, trips });
  });
  const remove = () => setTrips(doc, { ...row, trips: 0 });
  return h('span', { class: 'trips-cell' }, input, button(`Delete trips ${name}`, remove, { kind: 'ghost', icon: 'x', iconOnly: true, small: true }));
}

/**
 * @param {NetworkDoc} doc
 * @param {(pair: Trip) => void} onAdded
 */
function pairForm(doc, onAdded) {
  const [from, to, amount] = ['text', 'text', 'decimal'].map((inputmode) => h('input', { type: 'text', inputmode, autocomplete: 'off' }));
  const node = (/** @type {string} */ text) => {
    const id = nodeFinder(doc)(text);
    if (id === undefined) throw new Error('Enter the id or the name of a node.');
    return id;
  };
  const add = (/** @type {Event} */ event) => {
    event.preventDefault();
    // Last first, so that the first fault is the one left showing.
    const [trips, destination, origin] = [checked(amount, readNumber), checked(to, node), checked(from, node)];
    if (origin === undefined || destination === undefined || trips === undefined) return;
    setTrips(doc, { origin, destination, trips });
    onAdded({ origin, destination, trips });
    form.reset();
    from.focus();
  };
  const form = h('form', { class: 'inline-form', novalidate: true, 'aria-label': 'Add a pair', onsubmit: add },
    field('From', from), field('To', to), field('Trips', amount), h('button', { class: 'btn' }, 'Add'));
  return form;
}

/**
 * Reads a field, or has the browser say at the field why it cannot be read.
 * @template T
 * @param {HTMLInputElement} input
 * @param {(text: string) => T} read
 */
function checked(input, read) {
  try {
    input.setCustomValidity('');
    return read(input.value.trim());
  } catch (fault) {
    input.setCustomValidity(fault instanceof Error ? fault.message : String(fault));
    input.reportValidity();
    return undefined;
  }
}
