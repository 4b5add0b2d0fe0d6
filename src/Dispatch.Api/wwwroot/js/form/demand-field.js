// @ts-check
import { element } from '../dom.js';
import { asGiven, counted, span } from '../format.js';
import { Field, FieldError, isNumber } from './field.js';
/** @import { Series } from '../types.js' */

const ADVICE = 'Write decimals with a point, no thousands separators, and a space between intervals.';

/**
 * One number, or a series typed or pasted from a spreadsheet. It says back what it has understood.
 * @extends {Field<HTMLTextAreaElement>}
 */
export class DemandField extends Field {
  #emptyHelp = '';

  constructor() {
    super('Demand (MW)', element('textarea', { rows: 3, spellcheck: false }));
    this.control.addEventListener('input', () => this.#describe());
  }

  /** @returns {Series<number> | undefined} */
  get series() {
    const entries = this.#entries();
    const wrong = entries.find(entry => !isNumber(entry));
    if (this.#isBlock) throw new FieldError(this, 'This has several rows and several columns. Paste the one row or column of demand.');
    if (wrong !== undefined) throw new FieldError(this, `'${wrong}' is not a number. ${ADVICE}`);

    return entries.length > 1 ? entries.map(Number) : entries.map(Number).at(0);
  }

  /** @param {Series<number> | undefined} demandMw @param {boolean} hasNetwork */
  setSeries(demandMw, hasNetwork) {
    this.#emptyHelp = hasNetwork
      ? "Leave it empty for the buses' own demand. A total scales them in proportion."
      : 'One number, or one for each interval. A row or column pasted from a spreadsheet will do.';
    this.set([demandMw ?? []].flat().join(' '));
    this.#describe();
  }

  /** Hours that were copied beside the demand would pass for intervals of their own. */
  get #isBlock() {
    return this.text.includes('\n') && /\S *\t *\S/.test(this.text);
  }

  /** Between tabs or line breaks, a comma is a decimal mark, unless three digits after it leave that open. */
  #entries() {
    const text = /[\t\n]/.test(this.text) ? this.text.replace(/(\d),(\d{1,2}|\d{4,})(?=\s|$)/g, '$1.$2') : this.text;
    return text.split(/[\t\n]/.test(text) && /\d \d{3}\b/.test(text) ? /\s*[\t\n]\s*/ : /,?[ \t\n]+|;\s*/).filter(Boolean);
  }

  #describe() {
    const entries = this.#entries();
    this.help.textContent = entries.length > 0 && entries.every(isNumber) && !this.#isBlock
      ? `${counted(entries.length, 'interval')}, ${span(entries.map(Number), asGiven)} MW.`
      : this.#emptyHelp;
  }
}
