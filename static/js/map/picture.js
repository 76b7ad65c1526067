// A map as a picture, with its title, legend and credits.
import { basemapFilter } from './basemap.js';
import { freshPen } from './canvas-layer.js';
import { font } from './foreground.js';
import { legendWidth, paintLegend } from './legend.js';
import { palette } from './theme.js';

/** @import {Frame} from './frame.js' */
/** @import {Pen} from './paint.js' */
/** @import {LegendGroup} from './theme.js' */

/**
 * @param {object} parts
 * @param {Frame} parts.frame
 * @param {HTMLCanvasElement|null} parts.tiles the basemap's canvas
 * @param {(pen: Pen) => void} parts.paintNetwork
 * @param {LegendGroup[]} parts.legend
 * @param {string} parts.title
 * @param {string} parts.credit
 * @returns {Promise<Blob>}
 */
export function composePicture({ frame, tiles, paintNetwork, legend, title, credit }) {
  const { width, height } = frame;
  const margin = 16;
  const head = title ? 48 : 0;
  const size = [width + (legend.length ? legendWidth : 0), head + height + (credit ? 26 : 0)];
  const canvas = document.createElement('canvas');
  const pen = freshPen(canvas, size, 2);
  pen.fillStyle = '#fff';
  pen.fillRect(0, 0, size[0], size[1]);
  pen.fillStyle = palette.ink;
  pen.font = font(16);
  pen.fillText(title, margin, 30, size[0] - 2 * margin);
  pen.font = font(11, 400);
  pen.fillText(credit, margin, size[1] - 9, size[0] - 2 * margin);

  pen.translate(0, head);
  pen.save();
  pen.beginPath();
  pen.rect(0, 0, width, height);
  pen.fillStyle = palette.paper;
  pen.fill();
  pen.clip();
  if (tiles?.width) {
    const { a, b, c, d, e, f } = new DOMMatrix(tiles.style.transform);
    pen.save();
    pen.filter = basemapFilter;
    pen.transform(a, b, c, d, e, f);
    pen.drawImage(tiles, 0, 0);
    pen.restore();
  }
  paintNetwork(pen);
  pen.restore();

  pen.translate(width + margin, margin);
  paintLegend(pen, legend, frame);
  return new Promise((resolve, reject) => {
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('The browser could not make the picture.'))));
  });
}
