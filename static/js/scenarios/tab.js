// The Scenarios tab: the project's family, a new branch, and a comparison.
import { button, field, fill, h, icon, select } from '../lib/dom.js';
import { branchScenario } from '../project/actions.js';

/** @import {Project} from '../model/types.js' */
/** @import {Desk} from '../project/desk.js' */

/**
 * The scenarios that branch from one, each with its own branches.
 * @param {Project} project
 * @param {string} [parent]
 * @returns {HTMLElement|null}
 */
function branches(project, parent) {
  const { scenarios } = project;
  const children = scenarios.filter((scenario) => scenarios.find(({ id }) => id === scenario.parent_id)?.id === parent);
  if (children.length === 0) return null;
  return h('ul', { class: 'scenarios' }, children.map(({ id, name }) => h('li', null,
    h('a', { href: `/projects/${id}#scenarios`, 'aria-current': id === project.id ? 'page' : null },
      icon(parent ? 'git-branch' : 'waypoints'), h('span', null, name), id === project.id && h('span', { class: 'badge accent' }, 'Open')),
    branches(project, id))));
}

/**
 * The two scenarios most likely to be compared from a project: its parent and
 * itself, or itself and its latest branch.
 * @param {Project} project
 */
export function likelyPair({ id, parent_id, scenarios }) {
  if (parent_id && scenarios.some((scenario) => scenario.id === parent_id)) return [parent_id, id];
  return [id, scenarios.findLast((scenario) => scenario.id !== id)?.id ?? id];
}

/** @param {Desk} desk */
function comparison({ doc }) {
  const { project } = doc;
  if (project.scenarios.length < 2) return h('p', { class: 'muted' }, 'With a second scenario you can compare the two, as a difference map with totals.');
  const choices = project.scenarios.map(({ id, name }) => [id, name]);
  const [base, other] = likelyPair(project).map((id) => select(choices, id));
  const compare = async () => {
    await doc.saved();
    location.assign(`/projects/${other.value}/compare?with=${base.value}`);
  };
  return [field('From', base), field('To', other), button('Compare', compare, { kind: 'primary', icon: 'arrow-left-right' })];
}

/** @type {(desk: Desk, panel: HTMLElement) => import('../project/desk.js').Mounted} */
export function mountScenarios(desk, panel) {
  const { doc } = desk;
  const branch = async () => {
    await doc.saved();
    const name = `Scenario ${doc.project.scenarios.length}`;
    await branchScenario(doc.id, { title: 'New scenario', name, hint: 'It starts as a copy of this network, and changes on its own from there.' });
  };
  return {
    setActive(active) {
      if (!active) return;
      fill(panel, h('div', { class: 'panel-scroll columns' },
        h('div', { class: 'section' },
          h('h2', null, 'Scenarios'),
          branches(doc.project),
          !doc.readOnly && [
            button('New scenario from this network', branch, { icon: 'git-branch' }),
            h('p', { class: 'field-hint' }, 'A result can become one too: apply its tolls, build its expansions or remove its links.'),
          ]),
        h('div', { class: 'section' }, h('h2', null, 'Compare two'), comparison(desk))));
    },
  };
}
