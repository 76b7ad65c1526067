// Tabs that follow the ARIA pattern: one tab stop, and arrow keys between them.
import { h } from './dom.js';

export class Tabs {
  /** @type {Map<string, {tab: HTMLElement, panel: HTMLElement}>} */
  #entries = new Map();
  #onChange;
  /** The id of the tab that shows. */
  current = '';

  /**
   * @param {string} label
   * @param {(id: string, previous: string) => void} onChange
   */
  constructor(label, onChange) {
    this.#onChange = onChange;
    this.list = h('div', { class: 'tabs', role: 'tablist', 'aria-label': label });
    this.panels = h('div', { class: 'tab-panels' });
    this.list.addEventListener('keydown', (event) => {
      const ids = [...this.#entries.keys()];
      const at = ids.indexOf(this.current);
      const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      event.stopPropagation();
      this.show(ids.at(next % ids.length) ?? this.current);
      this.#entries.get(this.current)?.tab.focus();
    });
  }

  /**
   * Adds a tab and returns its empty panel.
   * @param {string} id
   * @param {string} label
   */
  add(id, label) {
    const tab = h('button', {
      type: 'button', role: 'tab', id: `tab-${id}`, tabindex: -1,
      'aria-selected': false, 'aria-controls': `panel-${id}`, onclick: () => this.show(id),
    }, label);
    const panel = h('div', { class: 'tab-panel', role: 'tabpanel', id: `panel-${id}`, tabindex: 0, hidden: true, 'aria-labelledby': tab.id });
    this.#entries.set(id, { tab, panel });
    this.list.append(tab);
    this.panels.append(panel);
    return panel;
  }

  /** @param {string} id */
  show(id) {
    const previous = this.current;
    if (id === previous) return;
    this.current = id;
    for (const [key, { tab, panel }] of this.#entries) {
      tab.ariaSelected = String(key === id);
      tab.tabIndex = key === id ? 0 : -1;
      panel.hidden = key !== id;
    }
    this.#onChange(id, previous);
  }
}
