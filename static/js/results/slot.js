// A place in the panel for something that the server has to work out.
import { get } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { messageOf } from '../lib/toast.js';

/** @import {Child} from '../lib/element.js' */

export class Slot {
  element = h('div', { class: 'stack' });
  #request = new AbortController();

  /**
   * Shows the wait, then the answer or the refusal. A later call supersedes it.
   * @param {string} path
   * @param {string} waiting
   * @param {(answer: any) => Child} render
   */
  async load(path, waiting, render) {
    this.cancel();
    const { signal } = (this.#request = new AbortController());
    fill(this.element, h('div', { class: 'doing', role: 'status' }, h('span', { class: 'spinner' }), waiting));
    try {
      const answer = await get(path, { signal });
      if (!signal.aborted) fill(this.element, render(answer));
    } catch (error) {
      if (!signal.aborted) fill(this.element, h('p', { class: 'notice error', role: 'alert' }, messageOf(error)));
    }
  }

  cancel() {
    this.#request.abort();
  }
}
