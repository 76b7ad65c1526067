// The complementary pairs as dots in a quadrant. A point is feasible when every dot lies on an axis.
import { h } from '../lib/dom.js';
import { rough } from './words.js';

/** @import {Iterate} from './types.js' */

/** The server's tolerance on a residual. */
const tolerance = 1e-6;
// The quadrant within the drawing, which leaves a margin for pairs with a negative side.
const box = { width: 340, height: 316, left: 34, bottom: 282, side: 268, margin: 0.045 };

/**
 * @param {string} tag
 * @param {Record<string, string|number>} attributes
 * @param {...(Element|string)} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @param {Iterate[]} trace
 * @param {[string, string]} sides the names of the two axes
 */
export function pairPlot(trace, [across, up]) {
  const { width, height, left, bottom, side, margin } = box;
  // One scale serves every iterate, so that a dot moves only when its pair does.
  const [right, top] = [0, 1].map((k) => trace.reduce((most, { pairs }) => Math.max(most, ...pairs.map((pair) => pair[k])), tolerance));
  /** @param {number[]} pair */
  const place = ([a, b]) => [left + side * Math.max(-margin, a / right), bottom - side * Math.max(-margin, b / top)];
  const trails = svg('path', { class: 'trails' });
  const dots = trace[0].pairs.map(() => svg('circle', { r: 5 }));
  const picture = svg('svg', { viewBox: `0 0 ${width} ${height}`, role: 'img' },
    svg('rect', { x: left, y: bottom - side, width: side, height: side }),
    svg('path', { class: 'axes', d: `M${left} ${bottom - side}V${bottom}h${side}` }),
    svg('text', { x: left - 14, y: bottom + 24 }, '0'),
    svg('text', { x: left + side / 2, y: bottom + 26, class: 'name' }, across),
    svg('text', { x: left + side, y: bottom + 26 }, rough(right)),
    svg('text', { transform: `translate(${left - 18} ${bottom - side / 2}) rotate(-90)`, class: 'name' }, up),
    svg('text', { transform: `translate(${left - 18} ${bottom - side + 8}) rotate(-90)` }, rough(top)),
    trails, ...dots);
  const tally = h('span', { class: 'chart-readout' });
  const element = h('figure', { class: 'lab-pairs' },
    h('div', { class: 'chart-head' }, h('span', null, 'Complementary pairs'), tally),
    picture,
    h('figcaption', { class: 'muted small' }, 'A dot is filled once it lies on an axis, as each must in the end. A large problem shows a sample.'));

  /** @param {number} index */
  function show(index) {
    const { pairs } = trace[index];
    const settled = pairs.map(([a, b]) => Math.abs(Math.min(a, b)) <= tolerance);
    for (const [k, dot] of dots.entries()) {
      const [x, y] = place(pairs[k]);
      dot.setAttribute('cx', String(x));
      dot.setAttribute('cy', String(y));
      dot.setAttribute('class', settled[k] ? 'settled' : 'open');
    }
    const before = trace[Math.max(0, index - 1)].pairs;
    trails.setAttribute('d', pairs.map((pair, k) => `M${place(before[k])}L${place(pair)}`).join(''));
    tally.textContent = `${settled.filter(Boolean).length} of ${pairs.length} on an axis`;
    picture.ariaLabel = `Pairs of ${across} and ${up}: ${tally.textContent}`;
  }

  return { element, show };
}
