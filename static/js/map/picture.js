// A map as a picture, with its title, legend and credits.
import { basemapFilter } from './basemap.js';
import { freshPen } from './canvas-layer.js';
import { font } from './foreground.js';
import { legendWidth, paintLegend } from './legend.js';
import { palette } from './theme.js';

/** @import {Frame} from './frame.js' */
/** @import {Pen} from './paint.js' */
/** @import {LegendGroup} from './theme.js' */

const titleFont = font(16);
const titleLineHeight = 22;

/** @type {(pen: Pen, title: string, width: number) => string[]} */
function wrapped(pen, title, width) {
  pen.font = titleFont;
  const [first, ...words] = title.split(' ');
  const lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (pen.measureText(longer).width > width) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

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
  const canvas = document.createElement('canvas');
  const fullWidth = width + (legend.length ? legendWidth : 0);
  const lines = wrapped(freshPen(canvas, [1, 1], 1), title, fullWidth - 2 * margin);
  const head = title ? 26 + titleLineHeight * lines.length : 0;
  const size = [fullWidth, head + height + (credit ? 26 : 0)];
  const pen = freshPen(canvas, size, 2);
  pen.fillStyle = '#fff';
  pen.fillRect(0, 0, size[0], size[1]);
  pen.fillStyle = palette.ink;
  pen.font = titleFont;
  lines.forEach((line, i) => pen.fillText(line, margin, 30 + titleLineHeight * i, fullWidth - 2 * margin));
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
