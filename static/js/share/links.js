// Links that open a project for others.
import { del, get, post } from '../lib/api.js';
import { confirmAction } from '../lib/dialog.js';
import { button, h } from '../lib/dom.js';
import { ago } from '../lib/format.js';
import { copyField } from './copy.js';

/** @typedef {{id: string, access: 'view'|'edit', path: string, created_at: string}} Share */

/** @param {string} project */
export async function linksSection(project) {
  const path = `/projects/${project}/shares`;
  const list = h('ul', { class: 'grants', 'aria-label': 'Links' });

  /** @param {Share} share */
  function add(share) {
    const revoke = async () => {
      const message = 'Everyone who has opened it loses access at once. Copies that they have made stay theirs.';
      if (!await confirmAction({ title: `Revoke this link to ${share.access}?`, message, action: 'Revoke link', danger: true })) return;
      await del(`/shares/${share.id}`);
      item.remove();
      makers[0].focus();
    };
    const item = h('li', { 'data-access': share.access },
      h('div', { class: 'row' },
        h('strong', null, `Anyone with it can ${share.access}`),
        h('span', { class: 'muted small' }, `made ${ago(share.created_at)}`),
        button('Revoke', revoke, { kind: 'ghost', small: true })),
      copyField(`Link to ${share.access}`, location.origin + share.path));
    list.append(item);
    return item;
  }

  const makers = ['view', 'edit'].map((access) => button(`New link to ${access}`, async () => {
    add(await post(path, { access })).querySelector('input')?.focus();
  }, { icon: 'plus' }));
  for (const share of await get(path)) add(share);

  return h('section', { class: 'stack' },
    h('h3', null, 'By link'),
    h('p', { class: 'muted' }, 'A link opens the project with its scenarios and results. Viewers can make their own copy; editors change and run this one.'),
    list,
    h('div', { class: 'row' }, makers),
    h('p', { class: 'field-hint' }, 'Your projects belong to this browser. To reach this one from another, or after clearing cookies, keep a link to edit.'));
}
