// @ts-check
// A dropped file that holds a request.
import { textOf } from './file-text.js';
/** @import { JobRequest } from '../types.js' */
/** @import { DroppedFile } from './dropped-files.js' */

/** The fields that are looked at before the service has read the file. It takes a name in any letter case, but only once. */
const NAMES = ['system', 'systemId', 'units'];

/** As for the service, any JSON is a request unless it has a system's units at its top. @param {DroppedFile} file */
export function requestIn(file) {
  const text = textOf(file);
  if (!text.trimStart().startsWith('{')) return undefined;

  try {
    /** @type {JobRequest} */
    const request = respelt(JSON.parse(text));
    return 'units' in request ? undefined : request;
  } catch {
    // The service says what is wrong with it.
    return undefined;
  }
}

/** @param {object} fields */
const respelt = fields => Object.fromEntries(Object.entries(fields).map(([given, value]) =>
  [NAMES.find(name => name.toLowerCase() === given.toLowerCase() && !(name in fields)) ?? given, value]));
