// The dialog that gives a project zones and a gravity model's demand.
import { post } from '../lib/api.js';
import { openDialog } from '../lib/dialog.js';
import { button, field, h } from '../lib/dom.js';
import { count, number } from '../lib/format.js';
import { messageOf, toast } from '../lib/toast.js';

/**
 * @param {{project: string, revision?: number}} target
 * @returns {Promise<boolean>} whether the demand was made
 */
export function openSyntheticDemandDialog({ project, revision }) {
  return new Promise((resolve) => {
    const zones = h('input', { type: 'number', name: 'zones', min: 2, max: 2000, step: 1, placeholder: 'Automatic' });
    const trips = h('input', { type: 'number', name: 'trips', min: 0.001, step: 'any', placeholder: 'Automatic' });
    const refusal = h('p', { class: 'notice error', role: 'alert', hidden: true });
    const submit = button('Make demand', () => form.requestSubmit(), { kind: 'primary' });
    const form = h('form', { class: 'stack' },
      h('p', null, 'Zones are spread over the network, and a gravity model sends more trips between large and near ones. ',
        'The demand is labelled synthetic: it is for exploring, not for forecasts. It replaces any present demand, which Undo brings back.'),
      h('div', { class: 'grid-2' },
        field('Zones', zones, { hint: 'More for a larger network.' }),
        field('Trips in all', trips, { hint: 'Enough to be busy, not jammed.' })),
      refusal,
      h('button', { hidden: true }));
    form.addEventListener('submit', async (event) => {
      event.preventDefault();
      if (submit.disabled) return;
      submit.disabled = true;
      try {
        const made = await post(`/projects/${project}/synthetic-demand`, { revision, zones: zones.valueAsNumber || 0, trips: trips.valueAsNumber || 0 });
        resolve(true);
        dialog.close();
        toast(`Synthetic demand: ${number(made.trips)} trips between ${count(made.zones, 'zone')}.`);
      } catch (error) {
        refusal.textContent = messageOf(error);
        refusal.hidden = false;
        submit.disabled = false;
      }
    });
    const dialog = openDialog({
      title: 'Make synthetic demand',
      body: form,
      actions: [button('Cancel', () => dialog.close()), submit],
      onClose: () => resolve(false),
    });
    submit.focus();
  });
}
