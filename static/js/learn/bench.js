import { post } from '../lib/api.js';
import { Chart } from '../lib/chart.js';
import { fill, guarded, h } from '../lib/dom.js';
import { unitsOf } from '../lib/format.js';
import { showError } from '../lib/toast.js';
import { NetworkMap } from '../map/map.js';
import { flowTheme, valuesById } from '../map/theme.js';

/** @import { ChartOptions, Series } from '../lib/chart.js' */
/** @import { Child } from '../lib/element.js' */
/** @import { Columns } from '../lib/types.js' */
/** @import { Link, Network } from '../model/types.js' */

/**
 * All that a lesson shows for one position of its controls.
 * @typedef {object} Scene
 * @property {Network} network
 * @property {Columns} columns
 * @property {number} [mostFlow] The flow of the widest line, so that widths mean the same in every scene.
 * @property {(link: Link, index: number) => string | undefined} label
 * @property {[label: string, value: string][]} figures
 * @property {string} verdict
 * @property {Series[]} series
 */

/** The live half of a lesson: a map, its controls, the figures and a chart. */
export class Bench {
  #controls = h('div', { class: 'bench-controls' });
  #figures = h('dl', { class: 'bench-figures' });
  #verdict = h('p', { class: 'bench-verdict', role: 'status' });
  #plot = h('div', { class: 'bench-plot' });
  #element;
  /** @type {Chart | undefined} */
  #chart;
  /** @type {Scene | undefined} */
  #scene;
  /** @type {(() => Promise<Scene>) | undefined} */
  #compute;
  #busy = false;
  #again = false;

  /**
   * @param {HTMLElement} element
   * @param {HTMLElement} opener Opens the network on show in the editor.
   */
  constructor(element, opener) {
    const map = h('div');
    this.#element = element;
    fill(element, map, this.#controls,
      h('div', { class: 'bench-outcome' }, h('div', { class: 'stack' }, this.#figures, this.#verdict), this.#plot));
    this.map = new NetworkMap(map, { compact: true, label: 'The lesson’s network' });
    opener.addEventListener('click', guarded(async () => {
      const network = this.#scene?.network;
      if (network) location.assign(`/projects/${(await post('/projects', { name: network.name, network })).id}#edit`);
    }));
  }

  /**
   * @param {{controls: Child, chart: ChartOptions, compute: () => Promise<Scene>}} lesson
   */
  async start({ controls, chart, compute }) {
    this.#chart = new Chart({ height: 190, ...chart });
    this.#compute = compute;
    fill(this.#controls, controls);
    fill(this.#plot, this.#chart.element);
    await this.update();
  }

  /** Computes the scene anew. While a slider moves, one call is out at a time, and the last position wins. */
  update = async () => {
    this.#again = true;
    if (this.#busy || !this.#compute) return;
    this.#busy = true;
    this.#element.ariaBusy = 'true';
    try {
      while (this.#again) {
        this.#again = false;
        this.#show(await this.#compute());
      }
    } catch (error) {
      showError(error);
    }
    this.#busy = false;
    this.#element.ariaBusy = 'false';
  };

  /** @param {Scene} scene */
  #show(scene) {
    const { network, columns, mostFlow, label } = scene;
    const values = valuesById(columns, network.links);
    this.map.setNetwork(network, { fit: !this.#scene });
    this.map.setTheme(flowTheme(network.links, (id) => values.get(id), { units: unitsOf(network), mostFlow }));
    this.map.setLabels((link) => label(link, network.links.findIndex(({ id }) => id === link.id)));
    fill(this.#figures, scene.figures.map(([name, value]) => h('div', null, h('dt', null, name), h('dd', null, value))));
    this.#verdict.textContent = scene.verdict;
    this.#chart?.setSeries(scene.series);
    this.#scene = scene;
  }
}

/**
 * Returns a slider that shows its value.
 * @param {string} label
 * @param {{min: number, max: number, step: number, value: number}} scale
 * @param {(value: number) => string} format
 * @param {() => void} onInput
 */
export function slider(label, scale, format, onInput) {
  const input = h('input', { type: 'range', id: 'lesson-slider', ...scale });
  const output = h('output', { for: input.id });
  const set = (/** @type {number} */ value) => {
    control.value = input.valueAsNumber = value;
    input.ariaValueText = output.textContent = format(value);
  };
  const element = h('div', { class: 'scale' }, h('label', { for: input.id, class: 'field-label' }, label), output, input);
  // The value may lie between two of the slider's steps, where a solver has set it.
  const control = { element, value: scale.value, set };
  input.addEventListener('input', () => {
    set(input.valueAsNumber);
    onInput();
  });
  set(scale.value);
  return control;
}

/** @param {number} value */
export function minutes(value) {
  return `${Number(value.toFixed(1))} min`;
}
