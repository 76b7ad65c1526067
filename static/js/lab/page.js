// The Lab: choose an example or a file, and put it on the bench.
import { get } from '../lib/api.js';
import { byId, field, fill, guarded, h } from '../lib/dom.js';
import { acceptChoice, acceptDrops } from '../lib/files.js';
import { startPage } from '../lib/page.js';
import { showError } from '../lib/toast.js';
import { Bench } from './bench.js';
import { Source } from './source.js';
import { kinds } from './words.js';

/** @import {Catalogue, Example} from './types.js' */

/**
 * The examples as a list and, for a narrow window, as a menu.
 * @param {Example[]} examples
 * @param {(id: string) => unknown} onPick
 */
function examplePicker(examples, onPick) {
  const groups = [...new Set(Object.values(kinds).map(({ group }) => group))]
    .map((name) => ({ name, members: examples.filter(({ kind }) => kinds[kind].group === name) }));
  const list = h('nav', { class: 'lab-list', 'aria-label': 'Examples' }, groups.map(({ name, members }) => h('div', null,
    h('h2', null, name),
    members.map(({ id, title }) => h('button', { type: 'button', value: id, onclick: () => onPick(id) }, title)))));
  const menu = h('select', { name: 'example' },
    h('option', { value: '', hidden: true }, 'Choose an example'),
    groups.map(({ name, members }) => h('optgroup', { label: name }, members.map(({ id, title }) => h('option', { value: id }, title)))));
  menu.addEventListener('change', () => onPick(menu.value));
  fill(byId('lab-examples'), list, h('div', { class: 'lab-menu' }, field('Example', menu)));
  return (/** @type {string} */ id) => {
    menu.value = id;
    for (const button of list.querySelectorAll('button')) button.ariaCurrent = button.value === id ? 'true' : null;
  };
}

startPage('page', async () => {
  /** @type {Catalogue} */
  const { methods, examples } = await get('/lab');
  /** @type {Bench|undefined} */
  let bench;
  let opening = new AbortController();

  /**
   * A problem that cannot be read leaves the last one on the bench.
   * @param {string|File} origin
   * @param {string|null} [method]
   */
  async function open(origin, method) {
    opening.abort();
    opening = new AbortController();
    const source = new Source(origin);
    const example = typeof origin === 'string' ? origin : '';
    const problem = await source.preview(opening.signal);
    bench?.close();
    mark(example);
    // The address names what is on show, so that a teacher can pass it on.
    bench = new Bench(source, problem, methods[problem.kind], (shown) => {
      history.replaceState(null, '', example ? `?${new URLSearchParams({ example, method: shown })}` : location.pathname);
    });
    fill(byId('lab-bench'), bench.element);
    bench.start(method);
  }

  /** @param {File[]} files */
  async function openFiles(files) {
    if (files.length > 1) throw new Error('Open one problem file at a time.');
    if (files.length === 1) await open(files[0]);
  }

  const mark = examplePicker(examples, (id) => open(id).catch(showError));
  byId('lab-choose').addEventListener('click', () => byId('lab-file').click());
  acceptChoice(byId('lab-file'), (files) => openFiles(files).catch(showError));
  acceptDrops(guarded(async (files) => openFiles(await files)));

  const asked = new URLSearchParams(location.search);
  await open((examples.find(({ id }) => id === asked.get('example')) ?? examples[0]).id, asked.get('method')).catch(showError);
});
