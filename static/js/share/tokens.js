// Tokens, with which a program acts as this browser's workspace.
import { apiUrl, del, get, post } from '../lib/api.js';
import { confirmAction } from '../lib/dialog.js';
import { button, fold, guarded, h } from '../lib/dom.js';
import { ago } from '../lib/format.js';
import { copyField } from './copy.js';

/** @typedef {{id: string, name: string, token?: string, created_at: string}} Token */

export async function tokensSection() {
  const list = h('ul', { class: 'grants', 'aria-label': 'Tokens' });
  const name = h('input', { type: 'text', required: true, maxlength: 200, placeholder: 'What it is for', 'aria-label': 'Name of a new token' });

  /** @param {Token} token */
  function add(token) {
    const revoke = async () => {
      if (!await confirmAction({ title: `Revoke “${token.name}”?`, message: 'Programs that use it are refused from now on.', action: 'Revoke token', danger: true })) return;
      await del(`/tokens/${token.id}`);
      item.remove();
      name.focus();
    };
    const item = h('li', null,
      h('div', { class: 'row' },
        h('strong', null, token.name),
        h('span', { class: 'muted small' }, `made ${ago(token.created_at)}`),
        button('Revoke', revoke, { kind: 'ghost', small: true })),
      token.token && [copyField('New token', token.token), h('p', { class: 'notice warn' }, 'Copy it now: it is not shown again.')]);
    list.append(item);
    return item;
  }

  const make = guarded(async () => {
    add(await post('/tokens', { name: name.value })).querySelector('input')?.focus();
    name.value = '';
  });
  const form = h('form', { class: 'copy-field' }, name, h('button', { type: 'submit', class: 'btn' }, 'Make token'));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    make();
  });
  for (const token of await get('/tokens')) add(token);

  return h('section', null, fold('Tokens for programs',
    h('p', { class: 'muted' }, 'A token opens all your projects to a script, which sends it as ', h('code', null, 'Authorization: Bearer TOKEN'), '. See the ',
      h('a', { href: apiUrl('/openapi.json'), target: '_blank' }, 'OpenAPI description'), '.'),
    list, form));
}
