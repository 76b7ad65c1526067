import { distance } from '../geometry.js';
import { grabShape, linkInHand, pick, reshapeAt } from './shape.js';

/** @import { Point } from '../../model/types.js' */
/** @import { Editor } from '../editor.js' */
/** @import { Drag, Pointer, Tool } from '../input.js' */

const closePx = 12;

/**
 * @param {Editor} editor
 * @returns {Tool}
 */
export function selectTool(editor) {
  const { doc, map } = editor;
  return {
    hint() {
      if (doc.readOnly) return 'Click a node or a link to see its figures.';
      if (linkInHand(editor)) return 'Drag the link to bend it. Double-click to split it, or to remove a bend.';
      if (doc.selection.nodes.size > 0) return 'Drag to move. Shift-click selects more. Delete removes.';
      return 'Click a node or a link to edit it. Shift-drag selects a box.';
    },
    hover(pointer) {
      if (grabShape(editor, pointer)) return 'move';
      return map.hit(pointer.pixel) ? 'pointer' : '';
    },
    click: (pointer) => pick(editor, pointer),
    doubleClick: (pointer) => reshapeAt(editor, pointer),
    grab: (pointer) => (pointer.shift ? boxDrag(editor, pointer) : grabShape(editor, pointer)),
  };
}

/**
 * @param {Editor} editor
 * @returns {Tool}
 */
export function boxTool(editor) {
  return {
    hint: () => 'Drag a box round nodes and links. Hold Shift to add to the selection.',
    hover: () => 'crosshair',
    click: (pointer) => pick(editor, pointer),
    grab: (pointer) => boxDrag(editor, pointer),
  };
}

/**
 * @param {Editor} editor
 * @param {Pointer} start
 * @returns {Drag}
 */
export function boxDrag(editor, start) {
  const [x0, y0] = editor.surface.pointAt(start.pixel);
  /** @returns {Point[]} */
  const corners = (/** @type {Pointer} */ pointer) => {
    const [x1, y1] = editor.surface.pointAt(pointer.pixel);
    return [
      [x0, y0],
      [x1, y0],
      [x1, y1],
      [x0, y1],
    ];
  };
  return {
    move: (pointer) => editor.sketch.area(corners(pointer)),
    drop: (pointer) => selectWithin(editor, corners(pointer), start.shift),
  };
}

/**
 * @param {Editor} editor
 * @returns {Tool}
 */
export function polygonTool(editor) {
  const { sketch, surface } = editor;
  /** @type {Point[]} */
  let corners = [];
  const closes = (/** @type {Pointer} */ { pixel }) =>
    corners.length >= 3 &&
    [corners[0], corners[corners.length - 1]].some((corner) => distance(surface.pixelOf(corner), pixel) <= closePx);
  /** @type {Tool} */
  const tool = {
    hint: () =>
      corners.length < 3
        ? 'Click the corners of an area.'
        : 'Click more corners, then the first or the last one again to select what is inside.',
    hover(pointer) {
      if (corners.length > 0) {
        sketch.area([...corners, surface.pointAt(pointer.pixel)]);
        sketch.dot(corners[0], closes(pointer) ? 'target' : 'midpoint');
      }
      return 'crosshair';
    },
    click(pointer) {
      if (closes(pointer)) return selectWithin(editor, corners.splice(0), pointer.shift);
      corners.push(surface.pointAt(pointer.pixel));
      tool.hover(pointer);
      editor.changed();
    },
    cancel() {
      const begun = corners.length > 0;
      corners = [];
      return begun;
    },
  };
  return tool;
}

/**
 * @param {Editor} editor
 * @param {Point[]} corners
 * @param {boolean} adding
 */
function selectWithin(editor, corners, adding) {
  const ids = editor.map.within(corners);
  if (adding) editor.doc.selection.add(ids);
  else editor.doc.selection.set(ids);
  editor.useTool('select');
}
