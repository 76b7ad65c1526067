// The form for an equilibrium or a system optimum.
import { hint, section } from './form.js';

/** @type {import('./form.js').TaskForm} */
export const assignForm = {
  title: 'Traffic',
  question: 'Where does it go?',
  icon: 'route',
  action: 'Assign traffic',

  sections: (form) => section('How are routes chosen?', form.options('How routes are chosen', [
    {
      label: 'Everyone takes their own best route',
      chosen: !form.draft.system_optimum,
      sets: {},
      body: () => hint('The user equilibrium: what traffic does when left alone.'),
    },
    {
      label: 'Routes are chosen for everyone’s good',
      chosen: Boolean(form.draft.system_optimum),
      sets: { system_optimum: true },
      body: () => hint('The system optimum: the most that any tolls could achieve.'),
    },
  ])),
};
