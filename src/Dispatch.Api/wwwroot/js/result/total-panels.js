// @ts-check
// What a job comes to over all its intervals, beyond the units' cost.
import { box, panel } from '../dom.js';
import { twoDecimals } from '../format.js';
import { DataTable, numberColumn, textColumn } from '../parts/data-table.js';
/** @import { EmissionTotal, Result } from '../types.js' */

/** @param {Result} result */
export const totalPanels = result => box('columns', objectivePanel(result), emissionsPanel(result));

/** @param {Result} result */
function objectivePanel({ totalCost, reserveCost, emissionCost, penaltyCost, objective }) {
  const parts = [
    { name: 'Units', cost: totalCost },
    { name: 'Reserve offers', cost: reserveCost },
    { name: 'Emission charges', cost: emissionCost },
    { name: 'Penalties', cost: penaltyCost },
    { name: 'Objective', cost: objective },
  ].filter(part => part.cost !== undefined);

  /** @type {DataTable<typeof parts[number]>} */
  const table = new DataTable('charges', [textColumn('Part', part => part.name), numberColumn('Cost', part => part.cost, twoDecimals)]);
  return objective !== totalCost && panel('Charges over all intervals', table.show(parts));
}

/** @param {Result} result */
function emissionsPanel({ emissions = {} }) {
  /** @type {DataTable<EmissionTotal & { name: string }>} */
  const table = new DataTable('emissions', [
    textColumn('Pollutant', total => total.name),
    numberColumn('Mass', total => total.totalMass, twoDecimals),
    numberColumn('Charge', total => total.cost, twoDecimals),
    numberColumn('Shadow price of the cap', total => total.shadowPricePerMass, twoDecimals),
  ]);
  const totals = Object.entries(emissions).map(([name, total]) => ({ ...total, name }));
  return totals.length > 0 && panel('Emissions over all intervals', table.show(totals));
}
