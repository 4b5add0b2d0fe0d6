// @ts-check
// Numbers are written one way for every operator, with a decimal point, as the API has them.

const NO_VALUE = '–';
const NAMED_IDS = 3;
const NAMED_RANGES = 8;

/** @param {Intl.NumberFormatOptions} options @returns {(value: number | undefined) => string} */
function formatter(options) {
  const format = new Intl.NumberFormat('en-US', { signDisplay: 'negative', ...options });
  return value => (value === undefined || !Number.isFinite(value) ? NO_VALUE : format.format(value));
}

export const whole = formatter({ maximumFractionDigits: 0 });
export const oneDecimal = formatter({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
export const twoDecimals = formatter({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
export const signed = formatter({ minimumFractionDigits: 2, maximumFractionDigits: 2, signDisplay: 'exceptZero' });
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

/** From valvePoint to "valve point". @param {string} name */
export const words = name => name.replace(/[A-Z]/g, capital => ` ${capital.toLowerCase()}`);

/** The least and the greatest, for lists too long to spread into Math.min. @param {number[]} values */
export const extent = values => [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];

/** @param {number[]} values */
export const sum = values => values.reduce((total, value) => total + value, 0);

/** "12.00–31.50", or one figure where the two read the same. @param {number[]} values @param {(value: number) => string} format */
export function span(values, format) {
  const ends = [...new Set(extent(values).map(value => format(value)))];
  return ends.join(ends[0].startsWith('-') ? ' to ' : '–');
}

/** Rounded down, so that it is still a bound. @param {number | undefined} value */
export const bound = value => twoDecimals(value === undefined ? value : Math.floor(value * 100) / 100);

/** With two decimals, unless that would write something as nothing. @param {number} value */
export const amount = value => (value !== 0 && Math.abs(value) < 0.005 ? twoDigits : twoDecimals)(value);

/** "A, B, C and 12 more". @param {string[]} names */
export const someOf = (names, most = NAMED_IDS) =>
  names.slice(0, most).join(', ') + (names.length > most ? ` and ${whole(names.length - most)} more` : '');

/** "interval 4", or "intervals 0–2, 7". @param {number[]} numbers Without repeats. */
export function intervalRanges(numbers) {
  const present = new Set(numbers);
  const sorted = numbers.toSorted((a, b) => a - b);
  const lasts = sorted.filter(number => !present.has(number + 1));
  const ranges = sorted.filter(number => !present.has(number - 1)).map((first, k) => span([first, lasts[k]], String));
  return `${numbers.length === 1 ? 'interval' : 'intervals'} ${someOf(ranges, NAMED_RANGES)}`;
}
