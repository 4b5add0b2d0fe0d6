// @ts-check
// A dropped file that holds a whole request.
import { textOf } from './source-lines.js';
/** @import { JobRequest } from '../types.js' */

/** The fields that the form reads and writes. The API takes a name in any letter case, but only once. */
const FORM_NAMES = [
  'system', 'systemId', 'demandMw', 'intervalMinutes', 'allLineContingencies', 'tags', 'solver',
  'method', 'timeLimitSeconds', 'relativeGap', 'threads', 'seed', 'variant', 'constraintHandling', 'runs', 'particles', 'iterations',
];

/** @param {File} file @returns {Promise<JobRequest | undefined>} Nothing where the file is something else. */
export async function requestIn(file) {
  try {
    /** @type {JobRequest} */
    const request = respelt(JSON.parse(await textOf(file)));
    const solver = request.solver && respelt(request.solver);
    return request.system ?? request.systemId ? { ...request, solver } : undefined;
  } catch {
    // Whatever else it is, the service reads it or says what is wrong with it.
    return undefined;
  }
}

/** @param {object} fields */
const respelt = fields => Object.fromEntries(Object.entries(fields).map(([given, value]) =>
  [FORM_NAMES.find(name => name.toLowerCase() === given.toLowerCase() && !(name in fields)) ?? given, value]));
