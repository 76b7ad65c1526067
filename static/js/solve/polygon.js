// Drawing a polygon on the map, corner by corner.
import { palette } from '../map/theme.js';

/** @import {NetworkMap} from '../map/map.js' */
/** @import {Point} from '../model/types.js' */

/**
 * Gives the corners in the network's coordinates, or null if the signal ends the drawing.
 * @param {NetworkMap} map
 * @param {AbortSignal} signal
 * @returns {Promise<Point[]|null>}
 */
export function drawPolygon(map, signal) {
  const draw = new ol.interaction.Draw({
    type: 'Polygon',
    stopClick: true,
    style: { 'stroke-color': palette.toll, 'stroke-width': 2, 'fill-color': `${palette.toll}14`, 'circle-radius': 4, 'circle-fill-color': palette.toll },
  });
  return new Promise((resolve) => {
    /** @param {KeyboardEvent} event */
    const onKey = ({ key }) => key === 'Backspace' && draw.removeLastPoint();
    /** @param {Point[]|null} corners */
    const finish = (corners) => {
      map.ol.removeInteraction(draw);
      map.element.classList.remove('drawing');
      removeEventListener('keydown', onKey);
      resolve(corners);
    };
    draw.on('drawend', ({ feature }) => {
      const [ring] = /** @type {import('ol/geom').Polygon} */ (feature.getGeometry()).getCoordinates();
      finish(ring.slice(0, -1).map((corner) => map.fromView(corner)));
    });
    signal.addEventListener('abort', () => finish(null));
    addEventListener('keydown', onKey);
    map.element.classList.add('drawing');
    map.ol.addInteraction(draw);
  });
}
