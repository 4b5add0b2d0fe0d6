// @ts-check
import { box, button, element, fill } from '../dom.js';
import { counted, whole } from '../format.js';
import { faultsOf } from '../http.js';
/** @import { Child } from '../dom.js' */
/** @import { Fault, Warning } from '../types.js' */

/** @typedef {'good' | 'caution' | 'bad' | 'busy' | 'quiet'} Tone */

const MOST_ITEMS = 200;
const ITEMS_WITHOUT_SCROLLING = 3;

/** @param {Tone} tone @param {Child} text */
export const badge = (tone, text) => element('span', { className: `badge ${tone}` }, text);

/** @param {Tone} tone @param {string} title @param {string} text @param {Child[]} more What stands below them. */
export const notice = (tone, title, text, ...more) => element(
  'div',
  { className: `notice ${tone}`, role: tone === 'bad' ? 'alert' : null },
  element('p', {}, element('strong', {}, title), ` ${text}`),
  ...more,
);

/** A message after the field, cell or interval that it is about. @param {string} place @param {Child[]} message */
export const placed = (place, ...message) => element('li', {}, place && element('code', { className: 'place' }, place), ...message);

/** @template Item @param {Item[]} items @param {(item: Item) => HTMLLIElement} show */
export const listOf = (items, show) => items.length > 0 && element(
  'ul',
  items.length > ITEMS_WITHOUT_SCROLLING ? { tabIndex: 0 } : {},
  ...items.slice(0, MOST_ITEMS).map(show),
  items.length > MOST_ITEMS && element('li', {}, `And ${whole(items.length - MOST_ITEMS)} more.`),
);

/** @param {Fault[]} faults */
export const faultList = faults => listOf(faults, fault => placed(fault.pointer, fault.detail));

/** @param {unknown} error */
export const errorNotice = error => notice('bad', 'That did not work.', '', faultList(faultsOf(error)));

/**
 * Does what the user asked for. A failure is shown until the next action, or until it is dismissed.
 * @param {HTMLElement} errors
 * @param {() => Promise<unknown>} action
 */
export async function attempt(errors, action) {
  fill(errors);
  try {
    await action();
  } catch (error) {
    if (error instanceof DOMException && error.name === 'AbortError') return;

    const dismiss = box('actions', button('Dismiss', () => fill(errors), { className: 'small' }));
    fill(errors, errorNotice(error)).firstChild?.appendChild(dismiss);
  }
}

/** @param {Warning[]} warnings */
export const warningsNotice = warnings => warnings.length > 0
  && notice('caution', `${counted(warnings.length, 'thing')} to check.`, '', listOf(warnings, each => placed(each.pointer, each.message)));
