import { fill, h, icon } from '../../lib/dom.js';
import { linkTitle, nodeTitle } from '../../map/tooltip.js';

/** @import { NetworkDoc } from '../../model/doc.js' */
/** @import { Editor } from '../editor.js' */

/** @typedef {{title: string, note: string, go: () => void}} Match */

const mostMatches = 8;
const streetZoom = 15;

/**
 * Returns a search box for nodes and links, by id or name.
 * @param {Editor} editor
 */
export function findBox(editor) {
  const list = h('ul', { id: 'find-matches', role: 'listbox', 'aria-label': 'Matches', hidden: true });
  const input = h('input', {
    type: 'search',
    role: 'combobox',
    placeholder: 'Find a node or link',
    autocomplete: 'off',
    'aria-label': 'Find a node or link by id or name',
    'aria-controls': list.id,
    'aria-expanded': false,
    'aria-autocomplete': 'list',
  });
  /** @type {Match[]} */
  let matches = [];
  let current = 0;

  /** @param {boolean} open */
  function draw(open) {
    list.hidden = !open;
    input.ariaExpanded = String(open);
    input.setAttribute('aria-activedescendant', open && matches.length > 0 ? `find-match-${current}` : '');
    const items = matches.map((match, i) =>
      h('li', { id: `find-match-${i}`, role: 'option', 'aria-selected': i === current, onclick: () => choose(match) },
        match.title, h('span', { class: 'muted' }, match.note)));
    fill(list, items.length > 0 ? items : h('li', { role: 'option', 'aria-disabled': true, class: 'muted' }, 'Nothing has that id or name.'));
  }

  /** @param {Match} match */
  function choose(match) {
    input.value = '';
    editor.focusMap();
    match.go();
  }

  input.addEventListener('input', () => {
    const query = input.value.trim();
    [matches, current] = [query ? search(editor, query) : [], 0];
    draw(query !== '');
  });
  input.addEventListener('blur', () => draw(false));
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || list.hidden || matches.length === 0) return;
    event.preventDefault();
    current = (current + step + matches.length) % matches.length;
    if (step === 0) choose(matches[current]);
    else draw(true);
  });
  // Keeps the focus in the box, whose blur would close the list under the click.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  return { element: h('div', { class: 'find' }, icon('search'), input, list), focus: () => input.focus() };
}

/**
 * @param {Editor} editor
 * @param {string} query
 * @returns {Match[]}
 */
function search({ doc, map }, query) {
  const [, only = '', text] = /^(?:(node|link) +)?(.*)$/.exec(plain(query)) ?? [];
  const show = (/** @type {{nodes?: string[], links?: string[]}} */ ids) => () => {
    doc.selection.set(ids);
    map.reveal(ids);
  };
  const nodes = ranked(only === 'link' ? [] : doc.network.nodes, text);
  const links = ranked(only === 'node' ? [] : doc.network.links, text);
  const found = [
    ...nodes.slice(0, mostMatches).map(({ record, rank }) =>
      ({ rank, title: nodeTitle(record), note: 'node', go: show({ nodes: [record.id] }) })),
    ...links.slice(0, mostMatches).map(({ record, rank }) =>
      ({ rank, title: linkTitle(record), note: `${record.from} → ${record.to}`, go: show({ links: [record.id] }) })),
  ].sort((a, b) => a.rank - b.rank);

  const named = links.filter(({ record }) => plain(record.name ?? '').includes(text)).map(({ record }) => record.id);
  const street = named.length > 1 ? [{ title: `Every link named “${query}”`, note: String(named.length), go: show({ links: named }) }] : [];
  const place = placeOf(doc, query);
  const go = () => map.ol.getView().animate({ center: map.toView(place ?? []), zoom: streetZoom, duration: 0 });
  return [...(place ? [{ title: `Go to ${query}`, note: 'latitude, longitude', go }] : []), ...found.slice(0, mostMatches), ...street];
}

/**
 * Returns the records that match, best first: the whole id or name, then its start, then any part.
 * @template {{id: string, name?: string}} R
 * @param {R[]} records
 * @param {string} text
 */
function ranked(records, text) {
  const rankOf = (/** @type {string | undefined} */ value) => {
    const at = value ? plain(value).indexOf(text) : -1;
    if (at < 0) return Infinity;
    return at > 0 ? 2 : Number(value?.length !== text.length);
  };
  return records
    .map((record) => ({ record, rank: Math.min(rankOf(record.id), rankOf(record.name)) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank);
}

/**
 * Drops case and accents.
 * @param {string} text
 */
function plain(text) {
  return text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
}

/**
 * Reads "60.17, 24.94", as map sites write a place.
 * @param {NetworkDoc} doc
 * @param {string} query
 */
function placeOf(doc, query) {
  const [latitude, longitude] = /^(-?\d+\.?\d*)[, ]+(-?\d+\.?\d*)$/.exec(query)?.slice(1).map(Number) ?? [NaN, NaN];
  return doc.settings.geographic && Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? [longitude, latitude] : undefined;
}
