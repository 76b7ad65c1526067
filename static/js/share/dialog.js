// The Share dialog: links to the project, the project as a file, and tokens for programs.
import { settings } from '../lib/api.js';
import { openDialog } from '../lib/dialog.js';
import { button, h } from '../lib/dom.js';
import { saveFromServer } from '../project/exports.js';
import { linksSection } from './links.js';
import { tokensSection } from './tokens.js';

/** @import {NetworkDoc} from '../model/doc.js' */

/** @param {NetworkDoc} doc */
export const shareButton = (doc) => button('Share', () => openShareDialog(doc), { icon: 'share-2' });

/** @param {NetworkDoc} doc */
async function openShareDialog(doc) {
  const { shared } = await settings();
  const sections = shared ? [doc.project.access === 'owner' ? linksSection(doc.id) : guestSection(doc), fileSection(doc), tokensSection()]
    : [fileSection(doc), deskSection()];
  openDialog({ title: `Share “${doc.project.name}”`, body: h('div', { class: 'share' }, await Promise.all(sections)) });
}

/** @param {NetworkDoc} doc */
function fileSection(doc) {
  const save = async () => {
    await doc.saved();
    await saveFromServer(`/projects/${doc.id}/archive`);
  };
  return h('section', { class: 'stack' },
    h('h3', null, 'As a file'),
    h('p', { class: 'muted' }, 'One file holds the network, its scenarios and their results. Drop it on the home page of any Wardrop to open it.'),
    h('div', { class: 'row' }, button('Save the project file', save, { icon: 'download' })));
}

/** @param {NetworkDoc} doc */
const guestSection = ({ readOnly }) => h('section', { class: 'stack' },
  h('h3', null, 'By link'),
  h('p', { class: 'muted' }, `This project is shared with you to ${readOnly ? 'view' : 'edit'}. Only its owner can make or revoke links. A copy that you make is yours to share.`));

const deskSection = () => h('section', { class: 'stack' },
  h('h3', null, 'By link'),
  h('p', { class: 'muted' }, 'This Wardrop answers on this computer alone, so a link would not open for anyone else. On a server started with ',
    h('code', null, '-shared'), ' or a public ', h('code', null, '-addr'), ', each browser has its own workspace, and links to view or to edit are made here.'));
