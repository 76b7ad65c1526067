// Selecting, moving, bending and splitting, which several tools share.

import { between, distance } from '../geometry.js';
import { bend, move, split } from '../operations.js';

/** @import { Link, Point } from '../../model/types.js' */
/** @import { Editor } from '../editor.js' */
/** @import { Drag, Pointer } from '../input.js' */
/** @import { Addition } from '../operations.js' */

const handlePx = 10;

/**
 * Selects what is under the pointer. Shift adds it or takes it away.
 * @param {Editor} editor
 * @param {Pointer} pointer
 */
export function pick({ doc, map }, pointer) {
  const hit = map.hit(pointer.pixel);
  const ids = hit ? { [hit.kind === 'node' ? 'nodes' : 'links']: [hit.id] } : {};
  if (pointer.shift) doc.selection.toggle(ids);
  else doc.selection.set(ids);
}

/**
 * Returns the link that shows its handles: the one selected, alone or with its other direction.
 * @param {Editor} editor
 */
export function linkInHand({ doc }) {
  if (doc.readOnly || doc.selection.nodes.size > 0 || doc.selection.links.size > 2) return undefined;
  const [first, second] = [...doc.selection.links].map((id) => doc.links.get(id));
  return first && (!second || doc.twin(first) === second) ? first : undefined;
}

/**
 * Returns the handles of the link in hand: a bend moves, and a midpoint pulls out a new one.
 * @param {Editor} editor
 * @returns {{point: Point, kind: 'bend' | 'midpoint'}[]}
 */
export function handles(editor) {
  const link = linkInHand(editor);
  if (!link) return [];
  const path = editor.doc.path(link);
  const bends = path.slice(1, -1).map((point) => ({ point, kind: /** @type {const} */ ('bend') }));
  return bends.length > 0 ? bends : [{ point: between(path[0], path[1], 0.5), kind: 'midpoint' }];
}

/**
 * @param {Editor} editor
 * @param {Link} link
 * @param {Pointer} pointer
 * @returns {number} The index of the bend under the pointer, or -1.
 */
function bendUnder({ surface }, link, pointer) {
  return (link.bends ?? []).findIndex((point) => distance(surface.pixelOf(point), pointer.pixel) <= handlePx);
}

/**
 * Returns the drag that moves the node, or bends the link, under the pointer.
 * @param {Editor} editor
 * @param {Pointer} pointer
 * @returns {Drag | undefined}
 */
export function grabShape(editor, pointer) {
  const { doc, map } = editor;
  if (doc.readOnly) return undefined;
  const held = linkInHand(editor);
  if (held && bendUnder(editor, held, pointer) >= 0) return bendDrag(editor, held, pointer);
  const hit = map.hit(pointer.pixel);
  if (!hit) return undefined;
  const selected = doc.selection[hit.kind === 'node' ? 'nodes' : 'links'].has(hit.id);
  // On a crowded map, most drags that start on a link are meant to pan.
  if (!selected && !editor.sparse) return undefined;
  if (hit.kind === 'link') return bendDrag(editor, doc.link(hit.id), pointer);
  return moveDrag(editor, hit.id, selected ? doc.selection.nodes : new Set([hit.id]));
}

/**
 * @param {Editor} editor
 * @param {string} leader The node under the pointer.
 * @param {ReadonlySet<string>} ids
 */
function moveDrag(editor, leader, ids) {
  const { doc, surface } = editor;
  const from = doc.node(leader).at;
  return previewedDrag(editor, (pointer) => {
    if (!doc.selection.nodes.has(leader)) doc.selection.set({ nodes: ids });
    const to = surface.snapped(pointer, ids);
    return move(doc, ids, (point) => (point === from ? to : [point[0] + to[0] - from[0], point[1] + to[1] - from[1]]));
  });
}

/**
 * @param {Editor} editor
 * @param {Link} link
 * @param {Pointer} start
 */
function bendDrag(editor, link, start) {
  const { doc, surface, sketch } = editor;
  return previewedDrag(editor, (pointer) => {
    if (!doc.selection.links.has(link.id)) doc.selection.set({ links: [link.id] });
    const bends = [...(link.bends ?? [])];
    const point = surface.snapped(pointer);
    const index = bendUnder(editor, link, start);
    if (index >= 0) bends[index] = point;
    else bends.splice(surface.stationOn(link, start.pixel).segment, 0, point);
    sketch.dot(point, 'bend');
    return bend(doc, link, bends);
  });
}

/**
 * Shows an edit on the map while the pointer moves, and makes it on the drop.
 * @param {Editor} editor
 * @param {(pointer: Pointer) => Addition} editAt
 * @returns {Drag}
 */
function previewedDrag(editor, editAt) {
  const { doc, map, sketch } = editor;
  /** @type {Addition | undefined} */
  let shown;
  return {
    move(pointer) {
      shown = editAt(pointer);
      editor.hideHandles();
      map.update(shown);
    },
    drop(pointer) {
      doc.edit(editAt(pointer));
      sketch.clear();
    },
    cancel() {
      if (!shown) return;
      map.update({
        nodes: shown.nodes.flatMap(({ id }) => doc.nodes.get(id) ?? []),
        links: shown.links.flatMap(({ id }) => doc.links.get(id) ?? []),
      });
      editor.showHandles();
    },
  };
}

/**
 * Removes the bend under the pointer, or else splits the link there.
 * @param {Editor} editor
 * @param {Pointer} pointer
 * @returns {boolean} Whether there was either.
 */
export function reshapeAt(editor, pointer) {
  const { doc, surface } = editor;
  if (doc.readOnly) return false;
  const held = linkInHand(editor);
  const index = held ? bendUnder(editor, held, pointer) : -1;
  if (held && index >= 0) {
    const others = (held.bends ?? []).filter((_, i) => i !== index);
    return doc.edit(bend(doc, held, others));
  }
  const { link, station } = surface.target(pointer);
  if (!link || !station) return false;
  const edit = split(doc, link, station);
  doc.edit(edit);
  doc.selection.set({ nodes: [edit.nodes[0].id] });
  return true;
}
