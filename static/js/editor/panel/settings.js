import { h } from '../../lib/dom.js';
import { Form } from './form.js';

/** @import { Settings, Units } from '../../model/types.js' */
/** @import { Editor } from '../editor.js' */
/** @import { View } from './inspector.js' */

/**
 * Returns the view of the network's units and factors.
 * @param {Editor} editor
 * @returns {View}
 */
export function settingsView({ doc }) {
  const form = new Form(
    () => [doc.settings],
    (label, [{ units, toll_factor, distance_factor }]) => doc.edit({ label, settings: { units, toll_factor, distance_factor } }),
    doc.readOnly,
  );
  const unit = (/** @type {keyof Units} */ key) => ({
    get: (/** @type {Settings} */ settings) => settings.units[key] ?? '',
    /** @type {(settings: Settings, value: string) => Settings} */
    set: (settings, value) => ({ ...settings, units: { ...settings.units, [key]: value } }),
  });
  const element = h('div', { class: 'network-settings' },
    h('div', { class: 'section' },
      h('h3', null, 'Units'),
      h('p', { class: 'muted' }, 'Units say what the figures mean. Changing one converts nothing.'),
      h('div', { class: 'grid-2' },
        form.choice({ label: 'Time unit', ...unit('time') }, [['', 'Not stated'], ['s', 'Seconds'], ['min', 'Minutes'], ['h', 'Hours']]),
        form.choice({ label: 'Length unit', ...unit('length') },
          [['', 'Not stated'], ['m', 'Metres'], ['km', 'Kilometres'], ['ft', 'Feet'], ['mi', 'Miles']]),
        form.text({ label: 'Flow unit', placeholder: 'Such as veh/h', ...unit('flow') }))),
    h('div', { class: 'section' },
      h('h3', null, 'How travellers choose'),
      h('p', { class: 'formula' }, 'cost = time + toll factor × toll + distance factor × length'),
      h('div', { class: 'grid-2' },
        form.number({ label: 'Toll factor', hint: 'The time that one unit of toll is worth.', ...form.key('toll_factor', 1) }),
        form.number({ label: 'Distance factor', hint: 'The time that one unit of length is worth.', ...form.key('distance_factor', 0) }))));
  return { element, refresh: () => form.refresh() };
}
