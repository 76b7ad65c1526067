// Modal dialogs, on the browser's own <dialog>.
import { button, field, h } from './dom.js';

/** @import {Child} from './element.js' */

/**
 * @param {{title: string, body: Child, actions?: Child, wide?: boolean, onClose?: () => void}} options
 * @returns {{element: HTMLDialogElement, close: () => void}}
 */
export function openDialog({ title, body, actions, wide, onClose }) {
  /** @type {() => void} */
  const close = () => element.close();
  const element = h('dialog', { class: wide ? 'dialog wide' : 'dialog', 'aria-label': title },
    h('div', { class: 'dialog-head' }, h('h2', null, title), button('Close', close, { kind: 'ghost', icon: 'x', iconOnly: true })),
    h('div', { class: 'dialog-body', tabindex: 0 }, body),
    actions ? h('div', { class: 'dialog-actions' }, actions) : null);
  element.addEventListener('close', () => {
    element.remove();
    onClose?.();
  });
  document.body.append(element);
  element.showModal();
  return { element, close };
}

/**
 * @param {{title: string, message: string, action: string, danger?: boolean}} options
 * @returns {Promise<boolean>}
 */
export function confirmAction({ title, message, action, danger }) {
  return new Promise((resolve) => {
    const accept = () => {
      resolve(true);
      dialog.close();
    };
    const cancel = button('Cancel', () => dialog.close());
    const dialog = openDialog({
      title,
      body: h('p', null, message),
      actions: [cancel, button(action, accept, { kind: danger ? 'danger' : 'primary' })],
      onClose: () => resolve(false),
    });
    cancel.focus();
  });
}

/**
 * Asks for a line of text, and gives null if the user declines.
 * @param {{title: string, label: string, value?: string, action: string, hint?: string}} options
 * @returns {Promise<string|null>}
 */
export function promptText({ title, label, value = '', action, hint }) {
  return new Promise((resolve) => {
    const input = h('input', { type: 'text', value, required: true, pattern: '.*\\S.*', maxlength: 200 });
    const form = h('form', null, field(label, input, { hint }));
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      resolve(input.value.trim());
      dialog.close();
    });
    const dialog = openDialog({
      title,
      body: form,
      actions: [button('Cancel', () => dialog.close()), button(action, () => form.requestSubmit(), { kind: 'primary' })],
      onClose: () => resolve(null),
    });
    input.focus();
    input.select();
  });
}
