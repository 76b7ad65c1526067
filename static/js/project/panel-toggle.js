// The handle that folds the side panel away, to give a projector the whole map.
import { byId, h, icon } from '../lib/dom.js';

export function addPanelToggle() {
  const label = 'Show or hide the side panel';
  const toggle = h('button', {
    type: 'button', class: 'panel-toggle', title: label, 'aria-label': label, 'aria-controls': 'panel', 'aria-expanded': true,
  }, icon('chevron-left'));
  toggle.addEventListener('click', () => {
    const panel = byId('panel');
    panel.hidden = !panel.hidden;
    toggle.ariaExpanded = String(!panel.hidden);
  });
  byId('map').prepend(toggle);
}
