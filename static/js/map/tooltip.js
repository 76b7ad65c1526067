// The card that follows the pointer over a link or a node.
import { fill, h } from '../lib/dom.js';

/** @import {Link, NetNode} from '../model/types.js' */

/** @param {Link} link */
export const linkTitle = (link) => link.name || `Link ${link.id}`;

/** @param {NetNode} node */
export const nodeTitle = (node) => (node.name ? `${node.name} (${node.id})` : `${node.zone ? 'Zone' : 'Node'} ${node.id}`);

/** @param {string[][]} facts pairs of label and value */
export const factList = (facts) => h('dl', { class: 'facts' }, facts.map(([label, value]) => [h('dt', null, label), h('dd', null, value)]));

export class Tooltip {
  element = h('div', { class: 'map-tooltip', hidden: true, 'aria-hidden': true });

  /**
   * @param {{title: string, subtitle?: string, facts?: string[][]}} content
   * @param {number[]} pixel
   * @param {number[]} size the map's
   */
  show({ title, subtitle, facts }, [x, y], [width, height]) {
    const { element } = this;
    fill(element, h('strong', null, title), subtitle && h('span', { class: 'muted' }, ` ${subtitle}`), facts?.length ? factList(facts) : null);
    element.hidden = false;
    const gap = 16;
    element.style.left = `${Math.max(0, x + gap + element.offsetWidth > width ? x - gap - element.offsetWidth : x + gap)}px`;
    element.style.top = `${Math.max(0, y + gap + element.offsetHeight > height ? y - gap - element.offsetHeight : y + gap)}px`;
  }

  hide() {
    this.element.hidden = true;
  }
}
