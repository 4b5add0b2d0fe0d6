// @ts-check
// Chooses the interval that is shown in detail. It stays in sight above the tables, so that they are never read for the wrong one.
import { box, button, element, fill } from '../dom.js';
import { startTime, twoDecimals } from '../format.js';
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

  /** @param {number} number @param {Interval} interval */
  show(number, { start, demandMw, lossesMw, costPerHour, pricePerMwh }) {
    this.#slider.valueAsNumber = number;
    this.#slider.ariaValueText = this.#name.textContent = `Interval ${number}${start ? ` · ${startTime(start)}` : ''}`;
    fill(
      this.#figures,
      figure('Demand', demandMw, 'MW'),
      figure('Losses', lossesMw, 'MW'),
      figure('Cost', costPerHour, 'per hour'),
      figure('Price', pricePerMwh, 'per MWh'),
    );
  }
}

/** @param {string} name @param {number | undefined} value @param {string} unit */
const figure = (name, value, unit) => element('span', {}, `${name} `, element('strong', {}, twoDecimals(value)), ` ${unit}`);
