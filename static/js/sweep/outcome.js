// One sweep: how far it has got, and its runs as a sentence, a chart and a table.
import { Chart } from '../lib/chart.js';
import { button, download, fill, h, segmented } from '../lib/dom.js';
import { count, number, sentence, withUnit } from '../lib/format.js';
import { DataTable } from '../lib/table.js';
import { badges } from '../results/history.js';
import { isActive } from '../results/runs.js';
import { question } from '../results/words.js';
import { measures, seriesNames, variableOf } from './variables.js';

/** @import {Run, Summary} from '../lib/types.js' */
/** @import {Column} from '../lib/table.js' */
/** @import {Measure, Sweep} from './variables.js' */

/** @typedef {Sweep['runs'][number]} Point */

/** @type {(label: string, unit: string|undefined) => string} */
const titled = (label, unit) => (unit ? `${label} (${unit})` : label);

export class Outcome {
  #sweep;
  #open;
  #measure;
  /** @type {Chart|undefined} */
  #chart;
  /** What the view was drawn for, so that a poll with no news takes no one's focus. */
  #drawn = '';
  #status = h('div', { class: 'stack', 'aria-live': 'polite' });
  #plot = h('div');
  #table = h('div');
  #stop;

  /**
   * @param {Sweep} sweep
   * @param {{open: (run: Run) => unknown, stop?: () => Promise<unknown>}} actions
   */
  constructor(sweep, { open, stop }) {
    const all = measures[sweep.request.task];
    this.#sweep = sweep;
    this.#open = open;
    this.#measure = all[0];
    this.#stop = stop && button('Stop', stop, { icon: 'square' });
    const choice = segmented('What to chart', all.map(({ label }, i) => [String(i), label]), '0', (i) => {
      this.#measure = all[Number(i)];
      this.#drawChart();
    });
    this.element = h('div', { class: 'sweep' },
      h('div', { class: 'section' }, h('p', { class: 'muted' }, question(sweep.request)), this.#status, this.#stop),
      h('div', { class: 'section' }, choice.element, this.#plot),
      h('div', { class: 'section' }, this.#table,
        h('div', { class: 'row spread' },
          h('span', { class: 'field-hint' }, 'Click a point or a row to see it on the map.'),
          button('Export CSV', () => this.#export(), { small: true, icon: 'download' }))));
    this.update(sweep);
  }

  /** @param {Sweep} sweep */
  update(sweep) {
    const wanted = sweep.runs.map((run) => run.state).join();
    this.#sweep = sweep;
    if (wanted === this.#drawn) return;
    this.#drawn = wanted;
    this.#drawStatus();
    this.#drawChart();
    this.#drawTable();
  }

  close() {
    this.#chart?.destroy();
  }

  /** The runs that have an answer. */
  get #answered() {
    return this.#sweep.runs.flatMap((run) => (run.summary ? { run, x: run.sweep_value, summary: run.summary } : []));
  }

  /** @param {Measure} measure */
  #unitOf(measure) {
    const [first] = this.#answered;
    return first && measure.unit?.(first.summary);
  }

  #drawStatus() {
    const { runs, state, option } = this.#sweep;
    const ended = runs.filter((run) => !isActive(run)).length;
    const failed = runs.filter((run) => run.error);
    const cutShort = this.#answered.filter(({ summary }) => ['cancelled', 'time_limit'].includes(summary.status));
    if (this.#stop) this.#stop.hidden = state !== 'running';
    fill(this.#status,
      state === 'running'
        ? h('div', { class: 'doing' }, h('span', { class: 'spinner' }), `${ended} of ${count(runs.length, 'run')} done`)
        : h('h2', { class: 'headline' }, this.#headline()),
      failed.length > 0 && h('p', { class: 'notice error' }, `${count(failed.length, 'run')} failed. With the ${variableOf(option).label.toLowerCase()} at `,
        `${number(failed[0].sweep_value)}: ${sentence(failed[0].error?.message ?? '')}`),
      cutShort.length > 0 && h('p', { class: 'notice warn' }, `${count(cutShort.length, 'run')} ended early, with the best answer found by then.`));
  }

  #headline() {
    const points = this.#answered;
    if (points.length < 2) return points.length ? 'Only one run has an answer.' : 'No run has an answer.';
    const [measure] = measures[this.#sweep.request.task];
    const variable = variableOf(this.#sweep.option);
    const ends = [points[0], points[points.length - 1]];
    const [first, last] = ends.map(({ summary }) => measure.value(summary) ?? 0);
    const unit = this.#unitOf(measure);
    const range = `${number(ends[0].x)} to ${withUnit(ends[1].x, variable.unit)}`;
    const change = number(first) === number(last) ? `is ${withUnit(last, unit)} at both ends`
      : `${last < first ? 'falls' : 'rises'} from ${number(first)} to ${withUnit(last, unit)}`;
    return `${measure.label} ${change} as the ${variable.label.toLowerCase()} goes from ${range}.`;
  }

  #drawChart() {
    const measure = this.#measure;
    const points = this.#answered;
    const variable = variableOf(this.#sweep.option);
    const [after, before] = seriesNames[this.#sweep.request.task];
    /** @param {(summary: Summary) => number|undefined} value */
    const line = (value) => points.map(({ x, summary }) => [x, value(summary) ?? NaN]);
    this.#chart?.destroy();
    this.#chart = new Chart({
      label: `${measure.label} against ${variable.label.toLowerCase()}`,
      xLabel: titled(variable.label, variable.unit),
      yLabel: titled(measure.label, this.#unitOf(measure)),
      height: 200,
      onPick: (_, point) => this.#open(points[point].run),
    });
    fill(this.#plot, this.#chart.element);
    const without = line((summary) => measure.before?.(summary));
    this.#chart.setSeries([
      { label: after, points: line(measure.value), dots: true },
      ...(without.some(([, y]) => !Number.isNaN(y)) ? [{ label: before, points: without, dashed: true }] : []),
    ]);
  }

  /** @returns {Column<Point>[]} */
  #columns() {
    /** @type {(measure: Measure, index: number) => Column<Point>} */
    const column = (measure, index) => {
      /** @param {Point} run */
      const value = ({ summary }) => (summary ? measure.value(summary) : undefined);
      /** @param {Point} run */
      const render = (run) => (run.summary || index > 0 ? number(value(run)) : badges({ ...run, out_of_date: false }));
      return { label: measure.label, unit: this.#unitOf(measure), numeric: true, value, render };
    };
    const { label, unit } = variableOf(this.#sweep.option);
    return [{ label, unit, value: (run) => run.sweep_value }, ...measures[this.#sweep.request.task].map(column)];
  }

  #drawTable() {
    const table = new DataTable({ caption: 'Runs of the sweep', columns: this.#columns(), pageSize: 25, onSelect: this.#open });
    table.setRows(this.#sweep.runs);
    fill(this.#table, table.element);
  }

  #export() {
    const columns = this.#columns();
    // A header starts with a letter, so no spreadsheet takes it for a formula.
    const header = [...columns.map(({ label, unit }) => titled(label.replace(/^[^a-z]+/i, ''), unit)), 'Status'].map((text) => `"${text.replaceAll('"', '""')}"`);
    const rows = this.#sweep.runs.map((run) => [...columns.map((column) => column.value?.(run) ?? ''), (run.summary?.status ?? run.state).replace(/\W/g, '')]);
    download(new Blob(['\ufeff', [header, ...rows].map((row) => `${row.join(',')}\n`).join('')], { type: 'text/csv' }), 'sweep.csv');
  }
}
