import { post } from '../lib/api.js';

/** @import {LabRequest, LabResult, Problem} from './types.js' */

/** Where a problem comes from. The server keeps nothing, so a file is sent with each question. */
export class Source {
  /** @param {string|File} origin an example's id, or a file */
  constructor(origin) {
    this.origin = origin;
  }

  /** @type {(signal: AbortSignal) => Promise<Problem>} */
  preview = (signal) => post('/lab/preview', this.#body({}), { signal });

  /** @type {(request: LabRequest, signal: AbortSignal) => Promise<LabResult>} */
  solve = (request, signal) => post('/lab/solve', this.#body(request), { signal });

  /** @param {LabRequest} request */
  #body(request) {
    if (typeof this.origin === 'string') return { example: this.origin, ...request };
    const form = new FormData();
    form.append('files', this.origin);
    form.append('request', JSON.stringify(request));
    return form;
  }
}
