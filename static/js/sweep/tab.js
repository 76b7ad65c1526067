// The Sweeps tab: a form and the list of sweeps, or one sweep.
import { del, get, post } from '../lib/api.js';
import { confirmAction } from '../lib/dialog.js';
import { button, fill, guarded, h } from '../lib/dom.js';
import { ago, count, number } from '../lib/format.js';
import { messageOf } from '../lib/toast.js';
import { badges } from '../results/history.js';
import { runTitle } from '../results/words.js';
import { SweepForm } from './form.js';
import { Outcome } from './outcome.js';
import { variableOf } from './variables.js';

/** @import {Run} from '../lib/types.js' */
/** @import {Desk} from '../project/desk.js' */
/** @import {Sweep} from './variables.js' */

const pollMs = 500;
const retryMs = 3000;

/** @type {(desk: Desk, panel: HTMLElement) => SweepsTab} */
export const mountSweeps = (desk, panel) => new SweepsTab(desk, panel);

/** @param {Sweep} sweep */
const titleOf = ({ request, option }) => `${runTitle(request)}, by ${variableOf(option).label.toLowerCase()}`;

class SweepsTab {
  #desk;
  #form;
  /** @type {Sweep[]} */
  #sweeps = [];
  /** The sweep that shows, or empty for the list. The address holds it through a reload. */
  #shownId = location.hash.match(/^#sweeps\/(\w+)$/)?.[1] ?? '';
  /** @type {Outcome|undefined} */
  #outcome;
  /** What each part was drawn for, so that a poll with no news rebuilds none. */
  #drawn = { body: '', summary: '' };
  #bar = h('div', { class: 'run-bar', hidden: true });
  #trouble = h('p', { class: 'notice error sweep-trouble', role: 'alert', hidden: true });
  #body = h('div', { class: 'panel-scroll' });
  #list = h('div');
  /** Ends the polling, and the request that is out. */
  #following = new AbortController();

  /**
   * @param {Desk} desk
   * @param {HTMLElement} panel
   */
  constructor(desk, panel) {
    this.#desk = desk;
    this.panel = panel;
    this.#form = new SweepForm(desk, async (sweep) => {
      await desk.doc.saved();
      const { id } = await post(`/projects/${desk.doc.id}/sweeps`, sweep);
      this.#sweeps.unshift(await get(`/sweeps/${id}`));
      this.#show(id);
    });
    panel.append(this.#bar, this.#trouble, this.#body);
  }

  /** @param {boolean} active */
  setActive(active) {
    this.#following.abort();
    if (!active) return;
    this.#drawn.body = '';
    this.#draw();
    this.#follow();
  }

  /** @param {string} id */
  #show(id) {
    this.#shownId = id;
    this.setActive(true);
    // Whatever asked for this has just been removed.
    this.panel.focus({ preventScroll: true });
  }

  /** Reads the sweeps, and again while any is running. It outlasts a restart of the server. */
  async #follow() {
    const { doc } = this.#desk;
    const { signal } = (this.#following = new AbortController());
    // An edit that cannot be saved is reported elsewhere, and must not hide the sweeps.
    await doc.saved().catch(() => {});
    /** @param {Sweep} sweep */
    const refreshed = (sweep) => (sweep.state === 'running' ? get(`/sweeps/${sweep.id}`, { signal }) : sweep);
    for (let listed = false; !signal.aborted; listed = this.#trouble.hidden === true) {
      try {
        this.#sweeps = await (listed ? Promise.all(this.#sweeps.map(refreshed)) : get(`/projects/${doc.id}/sweeps`, { signal }));
        this.#trouble.hidden = true;
        this.#draw();
        if (!this.#sweeps.some((sweep) => sweep.state === 'running')) return;
      } catch (error) {
        if (signal.aborted) return;
        this.#trouble.textContent = messageOf(error);
        this.#trouble.hidden = false;
      }
      await new Promise((resolve) => setTimeout(resolve, this.#trouble.hidden ? pollMs : retryMs));
    }
  }

  #draw() {
    const sweep = this.#sweeps.find(({ id }) => id === this.#shownId);
    const address = sweep ? `#sweeps/${sweep.id}` : '#sweeps';
    if (this.#drawn.body !== address) {
      this.#drawn = { body: address, summary: '' };
      history.replaceState(null, '', address);
      this.#outcome?.close();
      this.#outcome = sweep && this.#outcomeOf(sweep);
      fill(this.#body, this.#outcome?.element ?? [!this.#desk.doc.readOnly && this.#form.draw(), this.#list]);
    }
    if (sweep) this.#outcome?.update(sweep);

    const summary = JSON.stringify(this.#sweeps.map(({ id, state, out_of_date }) => [id, state, out_of_date]));
    if (summary === this.#drawn.summary) return;
    this.#drawn.summary = summary;
    this.#bar.hidden = !sweep;
    if (sweep) this.#drawBar(sweep);
    else this.#drawList();
  }

  /** @param {Sweep} sweep */
  #outcomeOf(sweep) {
    const { doc, runs } = this.#desk;
    const open = guarded(async (/** @type {Run} */ run) => runs.adopt(await get(`/runs/${run.id}`)));
    return new Outcome(sweep, { open, stop: doc.readOnly ? undefined : () => post(`/sweeps/${sweep.id}/stop`) });
  }

  /** @param {Sweep} sweep */
  #drawBar(sweep) {
    const remove = async () => {
      const message = `“${titleOf(sweep)}” and its ${count(sweep.runs.length, 'run')} will be deleted.`;
      if (!await confirmAction({ title: 'Delete this sweep?', message, action: 'Delete', danger: true })) return;
      await del(`/sweeps/${sweep.id}`);
      this.#sweeps = this.#sweeps.filter(({ id }) => id !== sweep.id);
      this.#show('');
    };
    fill(this.#bar,
      button(`All sweeps (${this.#sweeps.length})`, () => this.#show(''), { kind: 'ghost', small: true, icon: 'arrow-left' }),
      badges(sweep),
      h('span', { class: 'muted small' }, ago(sweep.created_at)),
      !this.#desk.doc.readOnly && button('Delete this sweep', remove, { kind: 'ghost', small: true, icon: 'trash-2', iconOnly: true }));
  }

  #drawList() {
    /** @param {Sweep} sweep */
    const item = (sweep) => h('li', null, h('button', { type: 'button', class: 'run', onclick: () => this.#show(sweep.id) },
      h('span', { class: 'row' }, h('strong', null, titleOf(sweep)), badges(sweep), h('span', { class: 'muted small' }, ago(sweep.created_at))),
      h('span', { class: 'muted small' }, `${count(sweep.runs.length, 'run')}, from ${number(sweep.runs[0]?.sweep_value)} to ${number(sweep.runs.at(-1)?.sweep_value)}`)));
    fill(this.#list, this.#sweeps.length
      ? h('ul', { class: 'runs sweeps', 'aria-label': 'Sweeps' }, this.#sweeps.map(item))
      : h('p', { class: 'section muted' }, 'No sweeps yet. A sweep asks one question at several levels of demand, budgets or toll caps, and charts the outcome.'));
  }
}
