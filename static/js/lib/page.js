// What every page does to start, and to say that it could not.
import { ApiError } from './api.js';
import { byId, fill, h, icon } from './dom.js';
import { messageOf } from './toast.js';

/**
 * Runs a page's start-up. If that fails, the reason takes the page's place.
 * @param {string} thing what the page opens, such as "project"
 * @param {() => Promise<void>} start
 */
export async function startPage(thing, start) {
  try {
    await start();
  } catch (error) {
    const missing = error instanceof ApiError && error.status === 404;
    if (!(error instanceof ApiError)) reportError(error);
    fill(byId('main'), h('div', { class: 'page message-page' },
      h('h1', null, missing ? `This ${thing} is not here` : `This ${thing} could not be opened`),
      h('p', { class: 'lead' }, missing ? 'It may have been deleted, or its link may have been revoked.' : messageOf(error)),
      h('a', { class: 'btn', href: '/' }, icon('arrow-left'), 'Back to projects')));
  }
}

/** @param {string} title */
export function setTitle(title) {
  document.title = `${title} · Wardrop`;
}
