// A secret in a field, with a button that copies it.
import { button, h } from '../lib/dom.js';
import { toast } from '../lib/toast.js';

/**
 * @param {string} label
 * @param {string} text
 */
export function copyField(label, text) {
  const input = h('input', { type: 'text', value: text, readonly: true, 'aria-label': label });
  input.addEventListener('focus', () => input.select());
  const copy = async () => {
    input.select();
    // A classroom server on plain HTTP has no clipboard API.
    const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false) || document.execCommand('copy');
    toast(copied ? 'Copied.' : 'It is selected: press Ctrl+C to copy it.');
  };
  return h('div', { class: 'copy-field' }, input, button('Copy', copy, { icon: 'copy' }));
}
