// @ts-check
// A result's prices, each named for what it is.
import { span, twoDecimals } from '../format.js';
/** @import { Interval } from '../types.js' */

/** On a network an interval's price is that of no bus, but their average by demand. @param {Interval} interval */
export const priceName = interval => (interval.buses ? 'Average price' : 'System price');

/** @param {Interval[]} intervals */
export const busPrices = intervals => intervals.flatMap(({ buses = [] }) => buses.flatMap(bus => bus.pricePerMwh ?? []));

/**
 * @param {Interval[]} intervals
 * @param {string} scope Says which intervals those are, where they are not all.
 * @returns {string[][]} Each a name, a value and a remark.
 */
export function priceFigures(intervals, scope) {
  const prices = intervals.flatMap(interval => interval.pricePerMwh ?? []);
  const atBuses = busPrices(intervals);
  const meaning = intervals[0].buses ? 'per MWh, buses weighted by demand' : 'for one more MWh of demand';
  const whyNone = atBuses.length > 0 ? 'differs by island' : 'none for this schedule';
  return [
    [priceName(intervals[0]), span(prices, twoDecimals), prices.length > 0 ? `${meaning}${scope}` : whyNone],
    ...(atBuses.length > 0 ? [['Bus prices', span(atBuses, twoDecimals), `per MWh, lowest to highest${scope}`]] : []),
  ];
}
