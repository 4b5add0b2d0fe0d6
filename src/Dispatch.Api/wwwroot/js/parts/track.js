// @ts-check
// Ranges and points drawn along one scale, to fit in a table's cell.
import { box, element } from '../dom.js';

/** @typedef {{ className: string, from: number, to?: number }} Mark Without an end, it is a point. */

/** @param {string} description For those who cannot see it. @param {number} least @param {number} most @param {Mark[]} marks */
export function track(description, least, most, marks) {
  const percent = (/** @type {number} */ value) => (most > least ? 100 * Math.max(0, Math.min(1, (value - least) / (most - least))) : 100);
  const drawn = marks
    .filter(({ from, to }) => to === undefined || (to >= from && to >= least && from <= most))
    .map(({ className, from, to }) => {
      const mark = box(className);
      mark.style.left = `${percent(from)}%`;
      if (to !== undefined) mark.style.width = `${percent(to) - percent(from)}%`;
      return mark;
    });
  return element('div', { className: 'track', role: 'img', ariaLabel: description, title: description }, ...drawn);
}

/** @param {[className: string, meaning: string][]} entries */
export const trackKey = entries =>
  box('key', ...entries.map(([className, meaning]) => element('span', {}, element('i', { className }), meaning)));
