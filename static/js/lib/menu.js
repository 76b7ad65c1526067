// A button that opens a list of actions.
import { button, guarded, h, icon } from './dom.js';

/** @import {ButtonOptions} from './dom.js' */

/**
 * An action, or a heading where there is nothing to run.
 * @typedef {{label: string, icon?: string, hint?: string, danger?: boolean, run?: () => unknown}} MenuItem
 */

/**
 * @param {string} label
 * @param {() => MenuItem[]} items asked each time the menu opens
 * @param {ButtonOptions} [options]
 */
export function menuButton(label, items, options) {
  const opener = button(label, () => openMenu(opener, label, items()), options);
  opener.setAttribute('aria-haspopup', 'menu');
  opener.setAttribute('aria-expanded', 'false');
  if (!options?.iconOnly) opener.append(icon('chevron-down'));
  return opener;
}

/**
 * @param {HTMLElement} opener
 * @param {string} label
 * @param {MenuItem[]} items
 */
function openMenu(opener, label, items) {
  const menu = h('div', { class: 'menu', role: 'menu', popover: 'auto', 'aria-label': label }, items.map((item) => {
    if (!item.run) return h('div', { class: 'menu-heading', role: 'presentation' }, item.label);
    const onclick = guarded(() => {
      menu.hidePopover();
      return item.run?.();
    });
    return h('button', { type: 'button', role: 'menuitem', class: item.danger ? 'danger' : null, onclick },
      item.icon && icon(item.icon), h('span', null, item.label), item.hint && h('small', null, item.hint));
  }));
  const entries = [...menu.querySelectorAll('button')];
  menu.addEventListener('keydown', (event) => {
    if (event.key === 'Tab') menu.hidePopover();
    const at = entries.findIndex((entry) => entry === document.activeElement);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    entries.at(next % entries.length)?.focus();
  });
  menu.addEventListener('toggle', () => {
    const open = menu.matches(':popover-open');
    opener.setAttribute('aria-expanded', String(open));
    if (!open) menu.remove();
  });
  opener.after(menu);
  menu.showPopover();

  const anchor = opener.getBoundingClientRect();
  const fitsBelow = anchor.bottom + menu.offsetHeight + 8 < innerHeight;
  menu.style.left = `${Math.max(8, anchor.right - menu.offsetWidth)}px`;
  menu.style.top = `${fitsBelow ? anchor.bottom + 4 : Math.max(8, anchor.top - menu.offsetHeight - 4)}px`;
  entries[0]?.focus();
}
