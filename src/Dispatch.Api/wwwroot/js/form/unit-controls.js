// @ts-check
// The preview's columns in which a unit is taken offline or derated.
import { element } from '../dom.js';
import { conditionsOf } from '../result/operating-range.js';
import { isUnreadable } from './changes.js';
/** @import { Column } from '../parts/data-table.js' */
/** @import { JobRequest, Unit } from '../types.js' */
/** @import { Draft, UnitChange } from './draft.js' */

/** @param {Draft} draft @param {JobRequest} request As it was before any change. @param {() => void} onChange @returns {Column<Unit>[]} */
export function unitControls(draft, request, onChange) {
  const changeOf = (/** @type {Unit} */ { id }) => draft.unitChanges.find(change => change.id === id) ?? { id };

  /** @param {UnitChange} change */
  function record(change) {
    const isEmpty = change.online === undefined && change.maxMw === undefined;
    draft.unitChanges = [...draft.unitChanges.filter(other => other.id !== change.id), ...(isEmpty ? [] : [change])];
    onChange();
  }

  /** Half ticked where the request has the unit online for some intervals only. @param {Unit} unit */
  function onlineBox(unit) {
    const given = [conditionsOf(request, unit.id).online ?? unit.online ?? true].flat();
    const always = new Set(given).size === 1 ? given[0] : undefined;
    const online = changeOf(unit).online ?? always;
    const control = element('input', { type: 'checkbox', checked: online !== false, ariaLabel: `${unit.id} online` });
    control.indeterminate = online === undefined;
    control.onchange = () => record({ ...changeOf(unit), online: control.checked === always ? undefined : control.checked });
    return control;
  }

  /** @param {Unit} unit */
  function deratingBox(unit) {
    const { maxMw } = conditionsOf(request, unit.id);
    const given = typeof maxMw === 'number' ? String(maxMw) : '';
    const value = changeOf(unit).maxMw ?? given;
    const control = element('input', { className: 'in-cell', inputMode: 'decimal', value, ariaLabel: `Derate ${unit.id} to (MW)` });
    const judge = () => (control.ariaInvalid = isUnreadable(changeOf(unit)) ? 'true' : null);
    control.oninput = () => {
      const text = control.value.trim();
      record({ ...changeOf(unit), maxMw: text === given ? undefined : text });
      judge();
    };
    judge();
    return control;
  }

  return [{ title: 'Online', show: onlineBox }, { title: 'Derate to MW', className: 'unbroken', show: deratingBox }];
}
