// A sortable table that shows one page at a time, so that its length costs nothing.
import { button, fill, h } from './dom.js';
import { compareText, number } from './format.js';

/** @import {Child} from './element.js' */

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} label
 * @property {(row: Row) => number|string|null|undefined} [value] what is sorted, and by default shown
 * @property {(row: Row) => Child} [render]
 * @property {boolean} [numeric]
 * @property {string} [unit]
 */

/**
 * @template Row
 * @typedef {object} TableOptions
 * @property {string} caption read by screen readers
 * @property {Column<Row>[]} columns
 * @property {number} [pageSize]
 * @property {number} [sortBy] a column's index; without it rows keep their order
 * @property {boolean} [descending]
 * @property {(row: Row) => void} [onSelect]
 * @property {string} [empty] what to say when there are no rows
 */

/** @template Row */
export class DataTable {
  /** @type {Row[]} */
  #rows = [];
  /** @type {Row|undefined} */
  #selected;
  #page = 0;
  #options;
  #headers;
  #body = h('tbody');
  #range = h('span', { 'aria-live': 'polite' });
  #previous = button('Previous page', () => this.#turn(-1), { kind: 'ghost', small: true, icon: 'chevron-left', iconOnly: true });
  #next = button('Next page', () => this.#turn(1), { kind: 'ghost', small: true, icon: 'chevron-right', iconOnly: true });
  #pager = h('div', { class: 'pager' }, this.#range, this.#previous, this.#next);

  /** @param {TableOptions<Row>} options */
  constructor(options) {
    this.#options = { pageSize: 10, descending: false, empty: 'Nothing to show.', ...options };
    this.#headers = options.columns.map((column, index) => h('th', { scope: 'col', class: column.numeric ? 'numeric' : null },
      column.value
        ? h('button', { type: 'button', onclick: () => this.#sortOn(index) }, column.label, column.unit && h('small', null, column.unit))
        : h('span', { class: 'visually-hidden' }, column.label)));
    this.element = h('div', { class: 'data-table' },
      h('div', { class: 'table-scroll' }, h('table', { class: 'data' },
        h('caption', { class: 'visually-hidden' }, options.caption), h('thead', null, h('tr', null, this.#headers)), this.#body)),
      this.#pager);
    this.#draw();
  }

  /** @param {Row[]} rows */
  setRows(rows) {
    this.#rows = [...rows];
    this.#page = Math.min(this.#page, Math.max(0, Math.ceil(rows.length / this.#options.pageSize) - 1));
    this.#sort();
  }

  /**
   * Marks the first row that matches and turns to its page.
   * @param {(row: Row) => boolean} matches
   */
  reveal(matches) {
    const index = this.#rows.findIndex(matches);
    if (this.#rows[index] === this.#selected) return;
    this.#selected = this.#rows[index];
    if (index >= 0) this.#page = Math.floor(index / this.#options.pageSize);
    this.#draw();
  }

  /** @param {number} index */
  #sortOn(index) {
    const options = this.#options;
    options.descending = options.sortBy === index ? !options.descending : Boolean(options.columns[index].numeric);
    options.sortBy = index;
    this.#page = 0;
    this.#sort();
  }

  #sort() {
    const { columns, sortBy, descending } = this.#options;
    if (sortBy !== undefined) {
      const direction = descending ? -1 : 1;
      const keyed = this.#rows.map((row) => ({ row, key: columns[sortBy].value?.(row) ?? -Infinity }));
      keyed.sort(({ key: a }, { key: b }) =>
        direction * (typeof a === 'number' && typeof b === 'number' ? a - b : compareText(String(a), String(b))));
      this.#rows = keyed.map(({ row }) => row);
      this.#headers.forEach((header, index) => {
        header.ariaSort = index === sortBy ? (descending ? 'descending' : 'ascending') : null;
      });
    }
    this.#draw();
  }

  /** @param {number} pages */
  #turn(pages) {
    this.#page += pages;
    this.#draw();
  }

  #draw() {
    const { columns, pageSize, empty } = this.#options;
    const first = this.#page * pageSize;
    const shown = this.#rows.slice(first, first + pageSize);
    fill(this.#body, shown.length
      ? shown.map((row) => this.#line(row))
      : h('tr', null, h('td', { colspan: columns.length, class: 'muted' }, empty)));
    this.#pager.hidden = this.#rows.length <= pageSize;
    this.#range.textContent = `${number(first + 1)}–${number(first + shown.length)} of ${number(this.#rows.length)}`;
    this.#previous.disabled = first === 0;
    this.#next.disabled = first + pageSize >= this.#rows.length;
  }

  /** @param {Row} row */
  #line(row) {
    const { columns, onSelect } = this.#options;
    const line = h('tr', { 'aria-current': row === this.#selected ? 'true' : null }, columns.map((column, index) => {
      const value = column.value?.(row);
      const content = column.render ? column.render(row) : typeof value === 'string' ? value : number(value);
      // The first cell's button is how a keyboard selects the row.
      return h('td', { class: column.numeric ? 'numeric' : null },
        onSelect && index === 0 ? h('button', { type: 'button', class: 'row-button' }, content) : content);
    }));
    if (onSelect) {
      line.classList.add('selectable');
      line.addEventListener('click', () => {
        this.#selected = row;
        for (const other of this.#body.children) other.ariaCurrent = other === line ? 'true' : null;
        onSelect(row);
      });
    }
    return line;
  }
}
