// The button that folds the side panel away, to give a projector the whole map.
import { button, byId } from '../lib/dom.js';

/** @param {import('../map/map.js').NetworkMap} map */
export function addPanelToggle(map) {
  const panel = byId('panel');
  const toggle = button('Give the map the whole window', () => {
    panel.hidden = !panel.hidden;
    toggle.ariaPressed = String(panel.hidden);
  }, { kind: 'ghost', icon: 'presentation', iconOnly: true });
  toggle.ariaPressed = 'false';
  map.element.querySelector('.map-controls')?.append(toggle);
}
