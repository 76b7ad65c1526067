// Line charts, on uPlot.
import { fill, h } from './dom.js';
import { number } from './format.js';

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {number[][]} points pairs of x and y, in any order
 * @property {boolean} [dashed]
 * @property {boolean} [dots]
 * @property {boolean} [line] false for dots alone
 * @property {boolean} [step] hold each value until the next
 * @property {string} [color]
 */

/**
 * @typedef {object} ChartOptions
 * @property {string} label what the chart shows, for screen readers
 * @property {string} xLabel
 * @property {string} yLabel
 * @property {boolean} [wholeX] label only whole numbers, as for iterations
 * @property {boolean} [logX]
 * @property {boolean} [logY]
 * @property {number} [height]
 * @property {(series: number, point: number) => void} [onPick] called with the point nearest a click
 */

// After Okabe and Ito. Series differ by dash as well as by colour.
const colors = ['#0b62b0', '#d55e00', '#00805e', '#a8508a', '#17212b', '#b98000'];
const dashes = [[], [9, 3], [2, 3], [9, 3, 2, 3], [5, 5], [14, 4]];
const wholeSteps = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((step) => [step, 2 * step, 5 * step]);
const font = '11px Inter, system-ui, sans-serif';

/** @type {(series: Series, index: number) => {color: string, dash: number[]}} */
const penOf = (series, index) => ({
  color: series.color ?? colors[index % colors.length],
  dash: series.dashed ? [4, 4] : series.color ? [] : dashes[index % dashes.length],
});

/**
 * Labels ticks with as many digits as tell them apart.
 * @param {(number|null)[]} ticks
 */
function tickLabels(ticks) {
  const values = ticks.filter((tick) => tick !== null);
  const tiny = values.some((value) => value !== 0 && Math.abs(value) < 1e-4);
  const huge = values.some((value) => Math.abs(value) >= 1e5);
  const format = new Intl.NumberFormat('en-US', {
    maximumSignificantDigits: 8,
    notation: tiny ? 'scientific' : huge ? 'compact' : 'standard',
  });
  return ticks.map((tick) => (tick === null ? '' : tick === 0 ? '0' : format.format(tick).replace('E', 'e').replace(/e0$/, '')));
}

export class Chart {
  /** @type {import('uplot')|undefined} */
  #plot;
  /** @type {Series[]} */
  #series = [];
  #shape = '';
  #options;
  #area;
  #key = h('div', { class: 'chart-key' });
  #readout = h('span', { class: 'chart-readout' });
  #resizer = new ResizeObserver(() => requestAnimationFrame(() => this.#plot?.setSize(this.#size())));

  /** @param {ChartOptions} options */
  constructor(options) {
    this.#options = { ...options, height: options.height ?? 180 };
    this.#area = h('div', { class: 'chart-area', role: 'img', 'aria-label': options.label, style: { height: `${this.#options.height}px` } });
    this.element = h('figure', { class: 'chart' },
      h('div', { class: 'chart-head' }, h('span', null, options.yLabel), this.#readout), this.#area, this.#key);
    this.#resizer.observe(this.#area);
  }

  /** @param {Series[]} series */
  setSeries(series) {
    this.#series = series;
    const shape = JSON.stringify(series.map((one) => ({ ...one, points: null })));
    if (this.#plot && shape === this.#shape) {
      this.#plot.setData(this.#aligned());
      return;
    }
    this.#shape = shape;
    this.#plot?.destroy();
    this.#plot = series.length ? new uPlot(this.#plotOptions(), this.#aligned(), this.#area) : undefined;
    this.#plot?.over.addEventListener('click', () => {
      const near = this.#nearest();
      if (near) this.#options.onPick?.(near.series, near.point);
    });
    this.#plot?.over.classList.toggle('pickable', Boolean(this.#options.onPick));
    fill(this.#key, series.length > 1 && series.map((one, index) => one.label && h('span', null, swatch(one, index), one.label)));
  }

  destroy() {
    this.#resizer.disconnect();
    this.#plot?.destroy();
    this.#plot = undefined;
  }

  #size() {
    return { width: this.#area.clientWidth || 320, height: this.#options.height };
  }

  /** uPlot wants one sorted x for all series. */
  #aligned() {
    const { logX, logY } = this.#options;
    /** @param {number[]} point */
    const drawable = ([x, y]) => Number.isFinite(x) && Number.isFinite(y) && (x > 0 || !logX) && (y > 0 || !logY);
    const lookups = this.#series.map(({ points }) => new Map(points.filter(drawable).map(([x, y]) => [x, y])));
    const xs = [...new Set(lookups.flatMap((lookup) => [...lookup.keys()]))].sort((a, b) => a - b);
    return /** @type {import('uplot').AlignedData} */ ([xs, ...lookups.map((lookup) => xs.map((x) => lookup.get(x) ?? null))]);
  }

  #nearest() {
    const plot = this.#plot;
    const { left = -1, top = -1 } = plot?.cursor ?? {};
    if (!plot || left < 0) return undefined;
    let best;
    for (const [series, { points }] of this.#series.entries()) {
      for (const [point, [x, y]] of points.entries()) {
        const distance = Math.hypot(plot.valToPos(x, 'x') - left, plot.valToPos(y, 'y') - top);
        if (distance < (best?.distance ?? Infinity)) best = { series, point, x, y, distance };
      }
    }
    return best;
  }

  /** @returns {import('uplot').Options} */
  #plotOptions() {
    const { xLabel, wholeX, logX, logY } = this.#options;
    /** @type {import('uplot').Axis} */
    const axis = { font, stroke: '#55626f', ticks: { show: false }, grid: { stroke: '#e9ecef', width: 1 }, values: (_, ticks) => tickLabels(ticks) };
    const showNearest = () => {
      const near = this.#nearest();
      this.#readout.textContent = near ? `${number(near.y)} at ${number(near.x)}` : '';
    };
    return {
      ...this.#size(),
      padding: [8, 22, 0, 0],
      pxAlign: 0,
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      hooks: { setCursor: [showNearest] },
      scales: { x: logX ? { time: false, distr: 3 } : { time: false }, y: logY ? { distr: 3 } : {} },
      axes: [
        { ...axis, size: 22, label: xLabel, labelFont: font, labelSize: 16, ...(wholeX && { incrs: wholeSteps }), ...(logX && decades) },
        { ...axis, space: 26, size: (_, labels) => 16 + 6.5 * Math.max(2, ...(labels ?? []).map((label) => label.length)), ...(logY && decades) },
      ],
      series: [{}, ...this.#series.map((series, index) => {
        const { color, dash } = penOf(series, index);
        const dots = Boolean(series.dots) || series.line === false;
        return {
          stroke: color,
          width: 2,
          pxAlign: 0,
          dash: dash.map((length) => length * devicePixelRatio),
          spanGaps: true,
          points: { show: () => dots || this.#series[index].points.length === 1, size: series.line === false ? 11 : 7, fill: color },
          ...(series.step && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
          ...(series.line === false && { paths: () => null }),
        };
      })],
    };
  }
}

/**
 * A logarithmic axis with at most six ticks, at powers of ten.
 * @type {import('uplot').Axis}
 */
const decades = {
  filter: (_, ticks) => ticks,
  splits: (_plot, _axis, min, max) => {
    const low = Math.floor(Math.log10(min));
    const high = Math.floor(Math.log10(max));
    const stride = Math.max(1, Math.ceil((high - low) / 5));
    const ticks = [];
    for (let power = high; power >= low && Number.isFinite(power); power -= stride) ticks.unshift(Number(`1e${power}`));
    return ticks;
  },
};

/** @type {(series: Series, index: number) => HTMLCanvasElement} */
function swatch(series, index) {
  const { color, dash } = penOf(series, index);
  const canvas = h('canvas', { width: 44, height: 20, 'aria-hidden': true });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.scale(2, 2);
  pen.strokeStyle = pen.fillStyle = color;
  pen.lineWidth = 2;
  pen.setLineDash(dash);
  if (series.line === false) {
    pen.arc(11, 5, 4.5, 0, 2 * Math.PI);
    pen.fill();
  } else {
    pen.moveTo(0, 5);
    pen.lineTo(22, 5);
    pen.stroke();
  }
  return canvas;
}
