import { h } from '../../lib/dom.js';
import { number } from '../../lib/format.js';
import { totalTrips } from '../../model/demand.js';

/** @import { NetworkDoc } from '../../model/doc.js' */
/** @import { View } from './inspector.js' */

const [leastPercent, mostPercent] = [10, 300];

/**
 * Returns the slider that scales all demand. 100% is the demand as it was last edited
 * in any other way. Flows follow the drag, which becomes one edit when it ends.
 * @param {NetworkDoc} doc
 * @returns {View}
 */
export function scaleSlider(doc) {
  const slider = h('input', { type: 'range', id: 'demand-scale', min: leastPercent, max: mostPercent, step: 5, value: 100 });
  const output = h('output', { for: slider.id });
  const element = h('div', { class: 'scale' }, h('label', { for: slider.id, class: 'field-label' }, 'Scale all demand'), output, slider);
  let base = { demand: doc.demand, total: totalTrips(doc.demand) };
  let shown = doc.demand;
  let percent = 100;
  /** Where the slider has stood, and so where an undo may bring it back to. */
  let visited = new Set([percent]);

  function describe() {
    output.textContent = `${slider.value}% · ${number((base.total * slider.valueAsNumber) / 100)} trips`;
    slider.ariaValueText = output.textContent;
  }

  function refresh() {
    element.hidden = doc.readOnly || doc.demand.length === 0;
    if (shown !== doc.demand) {
      shown = doc.demand;
      const total = totalTrips(shown);
      const scale = total / base.total;
      const scaled = visited.has(Math.round(1e8 * scale) / 1e6);
      const inStep = shown.length === base.demand.length
        && shown.every((row, i) => Math.abs(row.trips - scale * base.demand[i].trips) <= 1e-9 * row.trips);
      percent = Math.round(100 * scale);
      if (!(scaled && inStep)) [base, percent, visited] = [{ demand: shown, total }, 100, new Set([100])];
      slider.valueAsNumber = percent;
    }
    describe();
  }

  slider.addEventListener('input', () => {
    describe();
    void doc.live.preview(slider.valueAsNumber / percent);
  });
  slider.addEventListener('change', () => {
    const scale = slider.valueAsNumber / percent;
    visited.add(slider.valueAsNumber);
    if (scale !== 1) doc.edit({ label: `Scale demand to ${slider.value}%`, scale_demand: scale });
  });
  return { element, refresh };
}
