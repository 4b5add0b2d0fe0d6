// @ts-check
// The system as the service has understood it, for the user to hold against their own sheet before solving.
import { element, hint, panel } from '../dom.js';
import { asGiven, counted, sum } from '../format.js';
import { DataTable, numberColumn, textColumn } from '../parts/data-table.js';
import { warningsNotice } from '../parts/notices.js';
/** @import { Column } from '../parts/data-table.js' */
/** @import { PowerSystem, Unit } from '../types.js' */
/** @import { Choice } from './system-picker.js' */

/** @type {Column<Unit>[]} */
const COLUMNS = [
  textColumn('Unit', unit => unit.id),
  numberColumn('Min MW', unit => unit.minMw, asGiven),
  numberColumn('Max MW', unit => unit.maxMw, asGiven),
  numberColumn('Quadratic', unit => unit.cost?.quadratic, asGiven),
  numberColumn('Linear', unit => unit.cost?.linear, asGiven),
  numberColumn('Constant', unit => unit.cost?.constant, asGiven),
  numberColumn('Previous MW', unit => unit.ramp?.previousMw, asGiven),
  numberColumn('Up MW/h', unit => unit.ramp?.upMwPerHour, asGiven),
  numberColumn('Down MW/h', unit => unit.ramp?.downMwPerHour, asGiven),
  textColumn('Zones', unit => unit.prohibitedZones?.map(zone => `${zone.fromMw}–${zone.toMw}`).join(', ')),
  textColumn('Also', unit => remarks(unit).filter(Boolean).join(', ') || undefined),
];

/** @param {Choice | undefined} choice */
export function systemPreview(choice) {
  if (!choice?.system) {
    return panel('As it was read', element('p', { className: 'empty' }, 'The units appear here once a system has been read.'));
  }

  const { units } = choice.system;
  const columns = COLUMNS.filter(column => units.some(unit => column.value?.(unit) !== undefined));
  return panel(
    'As it was read',
    hint(describe(choice.system)),
    warningsNotice(choice.warnings),
    new DataTable('units', columns).show(units),
  );
}

/** @param {Unit} unit */
const remarks = ({ online, cost, fuels, offer }) => [
  online === false && 'offline',
  cost?.valvePoint && `valve points ${cost.valvePoint.amplitude}, ${cost.valvePoint.frequency}`,
  fuels && counted(fuels.length, 'fuel'),
  offer && `offer in ${counted(offer.bands.length, 'band')}`,
];

/** @param {PowerSystem} system */
function describe({ units, storage, losses, network }) {
  const online = units.filter(unit => unit.online !== false);
  const [leastMw, mostMw] = [sum(online.map(unit => unit.minMw)), sum(online.map(unit => unit.maxMw))];
  return [
    `${counted(online.length, 'unit')} online, with limits that add up to ${asGiven(leastMw)} and ${asGiven(mostMw)} MW.`,
    storage?.length && `${counted(storage.length, 'store')}.`,
    losses ? `Losses by a B matrix on a base of ${losses.baseMva} MVA.` : 'No losses.',
    network
      && `${counted(network.buses.length, 'bus', 'buses')} that draw ${asGiven(sum(network.buses.map(bus => bus.demandMw ?? 0)))} MW,`,
    network && `and ${counted(network.lines?.length ?? 0, 'line')}.`,
  ].filter(Boolean).join(' ');
}
