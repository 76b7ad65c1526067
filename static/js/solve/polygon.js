// Drawing a polygon on the map, corner by corner.
import { palette } from '../map/theme.js';

/** @import {NetworkMap} from '../map/map.js' */
/** @import {Point} from '../model/types.js' */

/**
 * Gives the corners in the network's coordinates, or null if the signal ends the drawing.
 * Without a pointer, the arrow keys move the map under a sight, where Space puts a corner.
 * @param {NetworkMap} map
 * @param {AbortSignal} signal
 * @returns {Promise<Point[]|null>}
 */
export function drawPolygon(map, signal) {
  const surface = /** @type {HTMLElement} */ (map.ol.getTargetElement());
  const draw = new ol.interaction.Draw({
    type: 'Polygon',
    stopClick: true,
    style: { 'stroke-color': palette.toll, 'stroke-width': 2, 'fill-color': `${palette.toll}14`, 'circle-radius': 4, 'circle-fill-color': palette.toll },
  });
  /** @type {Record<string, () => unknown>} */
  const keys = {
    ' ': () => draw.appendCoordinates([map.ol.getView().getCenter() ?? []]),
    Backspace: () => draw.removeLastPoint(),
    Enter: () => draw.finishDrawing(),
  };
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  };
  return new Promise((resolve) => {
    /** @param {Point[]|null} corners */
    const finish = (corners) => {
      map.ol.removeInteraction(draw);
      map.element.classList.remove('drawing');
      surface.removeEventListener('keydown', onKey);
      resolve(corners);
    };
    draw.on('drawend', ({ feature }) => {
      const polygon = /** @type {import('ol/geom').Polygon} */ (feature.getGeometry());
      // With fewer than three corners it encloses nothing, and the drawing begins again.
      if (polygon.getArea() > 0) finish(polygon.getCoordinates()[0].slice(0, -1).map((corner) => map.fromView(corner)));
    });
    signal.addEventListener('abort', () => finish(null));
    surface.addEventListener('keydown', onKey);
    surface.focus({ preventScroll: true });
    map.element.classList.add('drawing');
    map.ol.addInteraction(draw);
  });
}
