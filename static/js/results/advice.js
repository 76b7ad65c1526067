// What to try next, where an answer is right but tells its asker little.

/** @import {Request, Result} from '../lib/types.js' */

/** In a network of fewer nodes, most links touch a source or a sink. */
const fewNodes = 20;

/** @param {Result} result */
function removesOnlyAtEnds({ network, links: { interdicted = [] } }) {
  const ends = new Set(network.nodes.filter((node) => node.role).map((node) => node.id));
  const removed = network.links.filter((_, i) => interdicted[i]);
  return network.nodes.length >= fewNodes && removed.length > 0 && removed.every(({ from, to }) => ends.has(from) || ends.has(to));
}

/** @type {(request: Request, result: Result) => string|undefined} */
export function adviceOn(request, result) {
  if (request.cordon && result.summary.groups?.every(({ toll }) => toll === 0)) {
    return 'Everyone still makes their trip, so a cordon helps only by sending through traffic round it. '
      + 'Try a smaller one, on congested roads that have a way round.';
  }
  if (removesOnlyAtEnds(result)) {
    return 'Every link removed touches a source or a sink. To find the weak points between them, '
      + 'take a whole area as each end, or protect these links.';
  }
  return undefined;
}
