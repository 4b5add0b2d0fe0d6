// @ts-check
// What follows the # in the page's address: #/section/id?parameters.
import { query } from './api.js';

export function currentAddress() {
  const [path, ...rest] = location.hash.split('?');
  const [, section = '', id = ''] = path.split('/');
  return { section, id, parameters: new URLSearchParams(rest.join('?')) };
}

/** @param {string} path Such as jobs. @param {Record<string, string>} parameters Those that are empty are left out. */
export const addressOf = (path, parameters) => [`#/${path}`, `${query(parameters)}`].filter(Boolean).join('?');
