// @ts-check
// Numbers are written one way for every operator, with a decimal point, as the API has them.

const NO_VALUE = '–';

/** @param {Intl.NumberFormatOptions} options @returns {(value: number | undefined) => string} */
function formatter(options) {
  const format = new Intl.NumberFormat('en-US', { signDisplay: 'negative', ...options });
  return value => (value === undefined || !Number.isFinite(value) ? NO_VALUE : format.format(value));
}

export const whole = formatter({ maximumFractionDigits: 0 });
export const oneDecimal = formatter({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
export const twoDecimals = formatter({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
export const asGiven = formatter({ maximumSignificantDigits: 10 });
export const brief = formatter({ maximumSignificantDigits: 4 });
const twoDigits = formatter({ maximumSignificantDigits: 2 });
const percentage = formatter({ style: 'percent', maximumSignificantDigits: 2, roundingMode: 'ceil' });

/** Rounded up, so that it is still the most that the gap can be. @param {number | undefined} fraction */
export const gap = fraction => (fraction !== undefined && fraction > 0 && fraction < 1e-6 ? '<\u00A00.0001%' : percentage(fraction));

/** @param {number} milliseconds */
export const duration = milliseconds =>
  (milliseconds < 1000 ? `${(milliseconds < 10 ? twoDigits : whole)(milliseconds)} ms` : `${oneDecimal(milliseconds / 1000)} s`);

/** @param {number} count @param {string} noun @param {string} plural */
export const counted = (count, noun, plural = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : plural}`;

/** In the browser's time zone, as 2026-03-29 14:05:09. @param {string} instant */
export const localTime = instant => new Date(instant).toLocaleString('sv-SE');

/** The local time that the API gives, as 2026-03-29 14:00. @param {string} start */
export const startTime = start => start.slice(0, 16).replace('T', ' ');

/** From valvePoint to "valve point". @param {string} name */
export const words = name => name.replace(/[A-Z]/g, capital => ` ${capital.toLowerCase()}`);

/** The least and the greatest, for lists too long to spread into Math.min. @param {number[]} values */
export const extent = values => [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];

/** @param {number[]} values */
export const sum = values => values.reduce((total, value) => total + value, 0);

/** "12.00–31.50", or one figure where the two read the same. @param {number[]} values @param {(value: number) => string} format */
export const span = (values, format) => [...new Set(extent(values).map(format))].join(values.some(value => value < 0) ? ' to ' : '–');

/** Rounded down, so that it is still a bound. @param {number | undefined} value */
export const bound = value => twoDecimals(value === undefined ? value : Math.floor(value * 100) / 100);
