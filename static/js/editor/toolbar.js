import { h, icon } from '../lib/dom.js';
import { keyName } from './shortcuts.js';

/** @import { Command } from './commands.js' */
/** @import { Editor } from './editor.js' */

/**
 * @param {Editor} editor
 * @param {Command[]} commands
 */
export function toolbarOf(editor, commands) {
  const element = h('div', { class: 'editor-tools', role: 'group', 'aria-label': 'Drawing tools' });
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map();
  const buttons = commands.flatMap((command) => {
    if (!command.button) return [];
    const { group, label } = command.button;
    const title = `${command.title} (${keyName(command.keys[0])})`;
    const button = h('button', { type: 'button', title, onclick: command.run }, icon(command.button.icon), label);
    if (!groups.has(group)) groups.set(group, element.appendChild(h('div')));
    groups.get(group)?.append(button);
    return { button, command };
  });

  function refresh() {
    for (const { button, command } of buttons) {
      if (command.pressed) button.ariaPressed = String(command.pressed());
      button.disabled = command.enabled?.() === false;
    }
  }
  editor.on('change', refresh);
  editor.doc.on('save', refresh);
  editor.doc.selection.on('change', refresh);
  refresh();
  return element;
}

/**
 * Returns the line that says what the tool does next, or what was just undone.
 * @param {Editor} editor
 */
export function hintOf(editor) {
  const element = h('p', { class: 'editor-hint', role: 'status' });
  function refresh() {
    element.hidden = !editor.active;
    if (element.textContent !== editor.hint) element.textContent = editor.hint;
  }
  editor.on('change', refresh);
  editor.doc.on('change', refresh);
  editor.doc.on('history', ({ action, label }) => {
    element.textContent = `${action === 'undo' ? 'Undone' : 'Redone'}: ${label}`;
  });
  editor.doc.selection.on('change', refresh);
  refresh();
  return element;
}
