import { fill, h, segmented } from '../../lib/dom.js';
import { count } from '../../lib/format.js';
import { guide } from './guide.js';
import { linkInspector } from './links.js';
import { nodeInspector } from './nodes.js';

/** @import { Editor } from '../editor.js' */

/**
 * A part of the panel. It is refreshed after each change, but only while it shows.
 * @typedef {{element: HTMLElement, refresh: () => void, destroy?: () => void}} View
 */

/**
 * Returns the view of whatever is selected.
 * @param {Editor} editor
 * @returns {View}
 */
export function inspector(editor) {
  const { doc } = editor;
  const element = h('div', { class: 'inspector' });
  /** @type {View | undefined} */
  let view;
  /** @type {unknown[]} What the view was built for. */
  let built = [];
  let kind = 'links';

  function refresh() {
    const { nodes, links } = doc.selection;
    const wanted = [nodes, links, doc.settings, kind];
    if (wanted.some((part, i) => part !== built[i])) {
      built = wanted;
      view?.destroy?.();
      if (links.size > 0 && (kind === 'links' || nodes.size === 0)) view = linkInspector(editor, [...links]);
      else view = nodes.size > 0 ? nodeInspector(editor, [...nodes]) : guide(editor);
      const hadFocus = element.contains(document.activeElement);
      fill(element, nodes.size > 0 && links.size > 0 && kindSwitch(), view.element);
      if (hadFocus) editor.focusMap();
    }
    view?.refresh();
  }

  function kindSwitch() {
    const { nodes, links } = doc.selection;
    const options = [['links', count(links.size, 'link')], ['nodes', count(nodes.size, 'node')]];
    const control = segmented('What to edit', options, kind, (chosen) => {
      kind = chosen;
      refresh();
    });
    return h('div', { class: 'section kind-switch' }, control.element);
  }

  return { element, refresh };
}
