// The background of a geographic map. It is an extra: without it the map works as well.
import { settings } from '../lib/api.js';

/** Where this many tiles fail before any arrives, the tile server is taken to be out of reach. */
const failuresTolerated = 3;

/** Fades the tiles, so that colour belongs to the network. */
export const basemapFilter = 'grayscale(0.85) opacity(0.55)';

/**
 * Whether asking for tiles is sure to fail: the computer has no network, and they are not its own.
 * @param {string} address
 */
const isOutOfReach = (address) => !navigator.onLine && !/^(\/|https?:\/\/(localhost|127\.|\[::1\]))/.test(address);

export class Basemap {
  layer = new ol.layer.Tile({ className: 'basemap', visible: false });
  #credit = '';
  #onChange;

  /** @param {() => void} onChange called when the credit changes */
  constructor(onChange) {
    this.#onChange = onChange;
    addEventListener('online', () => this.show(this.layer.getVisible()));
    this.layer.on('prerender', ({ context }) => {
      if (context?.canvas instanceof HTMLCanvasElement) context.canvas.style.filter = basemapFilter;
    });
  }

  /** Whom to credit for the tiles that show. */
  get credit() {
    return this.layer.getVisible() ? this.#credit : '';
  }

  /** @param {boolean} wanted */
  async show(wanted) {
    this.layer.setVisible(wanted);
    if (!wanted || this.layer.getSource()) return;
    const server = await settings().catch(() => null);
    if (!server?.tile_url || isOutOfReach(server.tile_url)) return;

    // Anonymous requests keep the canvas exportable.
    const source = new ol.source.XYZ({ url: server.tile_url, crossOrigin: 'anonymous', maxZoom: 19 });
    let failures = 0;
    source.once('tileloadend', () => {
      this.#credit = server.tile_attribution;
      this.#onChange();
    });
    source.on('tileloaderror', () => {
      if (++failures >= failuresTolerated && !this.#credit) this.layer.setSource(null);
    });
    this.layer.setSource(source);
  }
}
