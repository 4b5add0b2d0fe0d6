// @ts-check
// Where a unit was free to run in one interval, once the job's conditions and its ramp rates are taken into account.
/** @import { Conditions, JobRequest, Series, Unit } from '../types.js' */

/** @typedef {{ online: boolean, minMw: number, maxMw: number, ramp?: { fromMw: number, toMw: number } }} OperatingRange */

/** @template Value @param {Series<Value> | undefined} series @param {number} interval @returns {Value | undefined} */
const at = (series, interval) => (Array.isArray(series) ? series[interval] : series);

/** A unit may be named "constructor". @param {JobRequest} request @param {string} unitId @returns {Conditions} */
export const conditionsOf = ({ conditions = {} }, unitId) => (Object.hasOwn(conditions, unitId) ? conditions[unitId] : {});

/**
 * @param {Unit} unit
 * @param {JobRequest} request
 * @param {number} interval
 * @param {number | undefined} previousOutputMw The schedule's output in the interval before, where it has one.
 * @returns {OperatingRange}
 */
export function operatingRange(unit, request, interval, previousOutputMw) {
  const conditions = conditionsOf(request, unit.id);
  const isOnline = (/** @type {number} */ t) => (t < 0 ? conditions.previousOnline : at(conditions.online, t) ?? unit.online) ?? true;
  const minMw = at(conditions.minMw, interval) ?? unit.minMw;
  const maxMw = Math.min(at(conditions.maxMw, interval) ?? unit.maxMw, at(conditions.availableMw, interval) ?? Infinity);
  const limits = { online: isOnline(interval), minMw, maxMw };
  const { upMwPerHour = Infinity, downMwPerHour = Infinity, startupMaxMw, previousMw } = unit.ramp ?? {};
  if (!isOnline(interval - 1)) {
    return startupMaxMw === undefined ? limits : { ...limits, ramp: { fromMw: minMw, toMw: Math.min(maxMw, startupMaxMw) } };
  }

  // A null among the conditions clears the system's value.
  const startMw = interval > 0 ? previousOutputMw : conditions.previousMw === undefined ? previousMw : conditions.previousMw ?? undefined;
  if (startMw === undefined || Math.min(upMwPerHour, downMwPerHour) === Infinity) return limits;

  const hours = (request.intervalMinutes ?? 60) / 60;
  const ramp = { fromMw: Math.max(minMw, startMw - downMwPerHour * hours), toMw: Math.min(maxMw, startMw + upMwPerHour * hours) };
  return { ...limits, ramp };
}
