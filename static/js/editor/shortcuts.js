import { openDialog } from '../lib/dialog.js';
import { h } from '../lib/dom.js';

/** @import { Command } from './commands.js' */

/** @type {[string, string[]][]} */
const withPointer = [
  ['Select more, or less', ['Shift+click']],
  ['Select with a box', ['Shift+drag']],
  ['Split a link, or remove a bend', ['Double-click']],
  ['Move a node while drawing; do not snap', ['Alt+drag']],
];

/** @type {[string, string[]][]} */
const withoutPointer = [
  ['Move the cursor', ['Arrows']],
  ['Move it finely', ['Shift+Arrows']],
  ['Jump to the next or previous node', ['N', 'Shift+N']],
  ['Click', ['Enter']],
  ['Start or end a drag', ['Space']],
  ['Nudge the selected nodes', ['Ctrl+Arrows']],
  ['Zoom', ['+', '−']],
];

/** @param {Command[]} commands */
export function showShortcuts(commands) {
  const body = h(
    'div',
    { class: 'shortcuts' },
    list(
      'Anywhere',
      commands.map(({ title, keys }) => [title, keys]),
    ),
    h('div', {}, list('With a mouse', withPointer), list('On the map, without a mouse', withoutPointer)),
  );
  openDialog({ title: 'Keyboard shortcuts', body, wide: true });
}

/**
 * @param {string} heading
 * @param {[string, string[]][]} rows
 */
function list(heading, rows) {
  const items = rows.map(([what, keys]) =>
    h(
      'div',
      {},
      h('dt', {}, what),
      h(
        'dd',
        {},
        keys.map((key) => h('kbd', {}, keyName(key))),
      ),
    ),
  );
  return h('section', {}, h('h3', {}, heading), h('dl', {}, items));
}

/**
 * Returns a key's name as this keyboard has it.
 * @param {string} key
 */
export function keyName(key) {
  return /Mac|iPad/.test(navigator.userAgent) ? key.replace('Ctrl+', '⌘').replace('Alt+', '⌥') : key;
}
