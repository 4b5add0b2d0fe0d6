// @ts-check
// The top bar's choice of the zone in which all times are written.
import { byId, fill } from './dom.js';
import { chooseZone, zone, zoneChoice } from './time.js';

/** @param {() => void} onZoneChange */
export function setUpZonePicker(onZoneChange) {
  const picker = byId('zone', HTMLSelectElement);
  function showZone() {
    if (![...picker.options].some(option => option.value === zone())) picker.add(new Option(zone()), 1);
    picker.value = zone();
  }

  fill(picker, ...[...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map(name => new Option(name)));
  showZone();
  picker.onchange = () => chooseZone(picker.value);
  zoneChoice.addEventListener('change', () => {
    showZone();
    onZoneChange();
  });
}
