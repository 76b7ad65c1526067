/** @import { NetworkMap } from '../map/map.js' */
/** @import { Point } from '../model/types.js' */
/** @import { Style } from 'ol/style' */

/** @typedef {'draft' | 'guide' | 'desire' | 'desires' | 'lost'} LineKind */
/** @typedef {'ghost' | 'target' | 'bend' | 'midpoint'} DotKind */

/** The place in the map's layers that follows the basemap and the links. */
const aboveLinks = 2;

const accentColor = '#1756c9';
const desireColor = '#7b3fb5';
const lostColor = '#b42318';

/** @type {Record<LineKind, {color: string, width: number, lineDash?: number[]}>} */
const lineLooks = {
  draft: { color: accentColor, width: 2.5, lineDash: [7, 6] },
  guide: { color: '#e0459b', width: 1 },
  desire: { color: desireColor, width: 2, lineDash: [1, 6] },
  desires: { color: `${desireColor}66`, width: 1 },
  lost: { color: lostColor, width: 2, lineDash: [8, 6] },
};

/** @type {Record<DotKind, {radius: number, fill: string, width: number}>} */
const dotLooks = {
  ghost: { radius: 9, fill: `${accentColor}22`, width: 1.5 },
  target: { radius: 20, fill: `${accentColor}1a`, width: 2 },
  bend: { radius: 5.5, fill: accentColor, width: 1.5 },
  midpoint: { radius: 4.5, fill: '#fff', width: 1.5 },
};

/**
 * How the legend draws a desire line.
 * @param {boolean} dashed
 */
export const desireKey = (dashed) => ({ color: desireColor, weight: 0, dashed });

/** Passing marks on the map, in the network's coordinates. Lines run under the nodes and labels; dots lie on top. */
export class Sketch {
  #lines = new ol.source.Vector({ useSpatialIndex: false });
  #dots = new ol.source.Vector({ useSpatialIndex: false });
  #map;

  /** @param {NetworkMap} map */
  constructor(map) {
    this.#map = map;
    map.ol.getLayers().insertAt(aboveLinks, new ol.layer.Vector({ source: this.#lines }));
    map.ol.addLayer(new ol.layer.Vector({ source: this.#dots }));
  }

  clear() {
    for (const source of [this.#lines, this.#dots]) if (!source.isEmpty()) source.clear(true);
  }

  /**
   * @param {Point[]} points
   * @param {LineKind} kind
   * @param {{arrow?: boolean, width?: number, label?: string}} options The arrow sits short of the end, clear of a node.
   */
  line(points, kind, { arrow = false, width = lineLooks[kind].width, label } = {}) {
    const { color, lineDash } = lineLooks[kind];
    const geometry = new ol.geom.LineString(points.map((point) => this.#map.toView(point)));
    const stroke = new ol.style.Stroke({ color, width, lineDash: lineDash?.map((dash) => (dash * (width + 2)) / 4) });
    const styles = [new ol.style.Style({ stroke })];
    if (arrow) styles.push(arrowStyle(geometry, color, width));
    if (label) styles.push(labelStyle(geometry, color, label));
    add(this.#lines, geometry, styles);
  }

  /**
   * @param {Point} point
   * @param {DotKind} kind
   */
  dot(point, kind) {
    const { radius, fill, width } = dotLooks[kind];
    const image = new ol.style.Circle({
      radius,
      fill: new ol.style.Fill({ color: fill }),
      stroke: new ol.style.Stroke({ color: kind === 'bend' ? '#fff' : accentColor, width }),
    });
    add(this.#dots, new ol.geom.Point(this.#map.toView(point)), [new ol.style.Style({ image })]);
  }

  /** @param {Point[]} corners */
  area(corners) {
    const ring = [...corners, corners[0]].map((point) => this.#map.toView(point));
    const stroke = new ol.style.Stroke({ color: accentColor, width: 1.5 });
    const fill = new ol.style.Fill({ color: `${accentColor}14` });
    add(this.#lines, new ol.geom.Polygon([ring]), [new ol.style.Style({ stroke, fill })]);
  }
}

/**
 * @param {import('ol/source').Vector} source
 * @param {import('ol/geom').Geometry} geometry
 * @param {Style[]} styles
 */
function add(source, geometry, styles) {
  const feature = new ol.Feature(geometry);
  feature.setStyle(styles);
  source.addFeature(feature);
}

/**
 * @param {import('ol/geom').LineString} line
 * @param {string} color
 * @param {number} width
 */
function arrowStyle(line, color, width) {
  const [from, to] = [line.getCoordinateAt(0.8), line.getCoordinateAt(0.82)];
  const rotation = Math.atan2(to[0] - from[0], to[1] - from[1]);
  return new ol.style.Style({
    geometry: new ol.geom.Point(to),
    image: new ol.style.RegularShape({ points: 3, radius: 5 + width, rotation, fill: new ol.style.Fill({ color }) }),
  });
}

/**
 * @param {import('ol/geom').LineString} line
 * @param {string} color
 * @param {string} text
 */
function labelStyle(line, color, text) {
  return new ol.style.Style({
    geometry: new ol.geom.Point(line.getCoordinateAt(0.35)),
    text: new ol.style.Text({
      text,
      font: '600 12px Inter, system-ui, sans-serif',
      fill: new ol.style.Fill({ color }),
      stroke: new ol.style.Stroke({ color: '#fff', width: 4 }),
    }),
  });
}
