// @ts-check
import { faultsOf } from '../api.js';
import { element } from '../dom.js';
import { counted } from '../format.js';
/** @import { Child } from '../dom.js' */
/** @import { Warning } from '../types.js' */

/** @typedef {'good' | 'caution' | 'bad' | 'busy' | 'quiet'} Tone */

const MOST_ITEMS = 200;
const ITEMS_WITHOUT_SCROLLING = 3;

/** @param {Tone} tone @param {Child} text */
export const badge = (tone, text) => element('span', { className: `badge ${tone}` }, text);

/** @param {Tone} tone @param {string} title @param {string} text @param {HTMLLIElement[]} items */
export function notice(tone, title, text, items = []) {
  const list = element('ul', items.length > ITEMS_WITHOUT_SCROLLING ? { tabIndex: 0 } : {}, ...items.slice(0, MOST_ITEMS));
  return element(
    'div',
    { className: `notice ${tone}`, role: tone === 'bad' ? 'alert' : null },
    element('p', {}, element('strong', {}, title), ` ${text}`),
    items.length > 0 && list,
    items.length > MOST_ITEMS && element('p', {}, `There are ${items.length - MOST_ITEMS} more, which the downloads list.`),
  );
}

/** A message after the field, cell or interval that it is about. @param {string} place @param {Child[]} message */
export const placed = (place, ...message) => element('li', {}, place && element('code', { className: 'place' }, place), ...message);

/** @param {unknown} error */
export const errorNotice = error =>
  notice('bad', 'That did not work.', '', faultsOf(error).map(fault => placed(fault.pointer, fault.detail)));

/** @param {Warning[]} warnings */
export const warningsNotice = warnings => warnings.length > 0
  && notice('caution', `${counted(warnings.length, 'thing')} to check.`, '', warnings.map(each => placed(each.pointer, each.message)));
