import { Emitter } from './emitter.js';

/** @typedef {{nodes?: Iterable<string>, links?: Iterable<string>}} Ids */

/** @typedef {{change: undefined}} Events */

/**
 * The nodes and links that are selected, for the whole page. Each change makes new sets.
 * @extends {Emitter<Events>}
 */
export class Selection extends Emitter {
  /** @type {ReadonlySet<string>} */
  nodes = new Set();
  /** @type {ReadonlySet<string>} */
  links = new Set();

  get size() {
    return this.nodes.size + this.links.size;
  }

  /** @param {Ids} ids */
  set({ nodes = [], links = [] }) {
    const next = { nodes: new Set(nodes), links: new Set(links) };
    if (sameSet(next.nodes, this.nodes) && sameSet(next.links, this.links)) return;
    this.nodes = next.nodes;
    this.links = next.links;
    this.emit('change', undefined);
  }

  /** @param {Ids} ids */
  add({ nodes = [], links = [] }) {
    this.set({ nodes: [...this.nodes, ...nodes], links: [...this.links, ...links] });
  }

  /** @param {Ids} ids */
  toggle({ nodes = [], links = [] }) {
    this.set({ nodes: toggled(this.nodes, nodes), links: toggled(this.links, links) });
  }

  clear() {
    this.set({});
  }
}

/**
 * @param {ReadonlySet<string>} a
 * @param {ReadonlySet<string>} b
 */
function sameSet(a, b) {
  return a.size === b.size && [...a].every((id) => b.has(id));
}

/**
 * @param {ReadonlySet<string>} set
 * @param {Iterable<string>} ids
 */
function toggled(set, ids) {
  const result = new Set(set);
  for (const id of ids) {
    if (!result.delete(id)) result.add(id);
  }
  return result;
}
