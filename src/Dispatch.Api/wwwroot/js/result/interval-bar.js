// @ts-check
// Chooses the interval that is shown in detail. It stays in sight above the tables, so that they are never read for the wrong one.
import { intervalName } from '../charts/interval-chart.js';
import { box, button, element, fill } from '../dom.js';
import { amount, span, twoDecimals } from '../format.js';
import { badge } from '../parts/notices.js';
import { busPrices, priceName } from './prices.js';
/** @import { Interval } from '../types.js' */

export class IntervalBar {
  #slider;
  #name = element('strong');
  #figures = box('interval-figures');

  /** @param {number} count @param {(number: number) => void} onChoose */
  constructor(count, onChoose) {
    const slider = element('input', { type: 'range', max: String(count - 1), value: '0', ariaLabel: 'Interval' });
    slider.oninput = () => onChoose(slider.valueAsNumber);
    const step = (/** @type {string} */ sign, /** @type {string} */ ariaLabel, /** @type {number} */ by) =>
      button(sign, () => this.moveTo(slider.valueAsNumber + by), { className: 'small', ariaLabel });
    this.#slider = slider;
    this.element = box(
      'interval-bar',
      box('actions', step('‹', 'Earlier interval', -1), step('›', 'Later interval', 1), this.#name),
      slider,
      this.#figures,
    );
  }

  /** @param {number} number */
  moveTo(number) {
    this.#slider.valueAsNumber = number;
    this.#slider.dispatchEvent(new Event('input'));
  }

  /** Brings the keyboard along, since the tables that follow the bar are what was asked for. @param {number} number */
  reveal(number) {
    this.moveTo(number);
    this.#slider.focus({ preventScroll: true });
    this.element.scrollIntoView();
  }

  /** @param {number} number @param {Interval} interval @param {number} unservedMw */
  show(number, interval, unservedMw) {
    const { start, demandMw, lossesMw, costPerHour, pricePerMwh } = interval;
    const atBuses = busPrices([interval]);
    this.#slider.valueAsNumber = number;
    this.#name.textContent = `Interval ${intervalName(number, start)}`;
    this.#slider.ariaValueText = this.#name.textContent;
    fill(
      this.#figures,
      figure('Demand', twoDecimals(demandMw), 'MW'),
      unservedMw > 0 && badge('bad', `Load shed ${amount(unservedMw)} MW`),
      figure('Losses', twoDecimals(lossesMw), 'MW'),
      figure('Cost', twoDecimals(costPerHour), 'per hour'),
      figure(priceName(interval), twoDecimals(pricePerMwh), 'per MWh'),
      atBuses.length > 0 && figure('Bus prices', span(atBuses, twoDecimals), 'per MWh'),
    );
  }
}

/** @param {number} number @param {((interval: number) => void) | undefined} showInterval Undefined for a job of one interval. */
export const intervalButton = (number, showInterval) =>
  showInterval && button(`Show interval ${number}`, () => showInterval(number), { className: 'small' });

/** @param {string} name @param {string} value @param {string} unit */
const figure = (name, value, unit) => element('span', {}, `${name} `, element('strong', {}, value), ` ${unit}`);
