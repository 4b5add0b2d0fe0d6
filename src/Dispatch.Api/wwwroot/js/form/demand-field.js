// @ts-check
import { element } from '../dom.js';
import { asGiven, counted, span } from '../format.js';
import { Field, FieldError } from './field.js';
import { readNumber, readNumbers } from './numbers.js';
/** @import { JobRequest, PowerSystem, Series } from '../types.js' */

/** "500,600" and "50,60" are as likely two intervals as one number. */
const MAYBE_A_LIST = /^(\d{3,}([, ]\d{3})+|\d{2,},\d{2})$/;

/** @param {Series<number>} demandMw */
export function describeDemand(demandMw) {
  const values = [demandMw].flat();
  return `${counted(values.length, 'interval')}, ${span(values, asGiven)} MW`;
}

/**
 * One number, or a series typed or pasted from a spreadsheet. It says back what it has understood.
 * @extends {Field<HTMLTextAreaElement>}
 */
export class DemandField extends Field {
  constructor() {
    super('Demand (MW)', element('textarea', { rows: 3, spellcheck: false }));
  }

  /** @returns {Series<number> | undefined} */
  get series() {
    const { values } = this.#read();
    return values.length > 1 ? values : values.at(0);
  }

  /** @param {JobRequest | undefined} request @param {PowerSystem | undefined} system */
  describe(request, system) {
    const whenEmpty = system?.network
      ? `Leave it empty for ${request?.busDemandMw ? "the request's demand at each bus" : "the buses' own demand"}. `
        + "A total scales the system's buses in proportion."
      : 'One number, or one for each interval. A row or column pasted from a spreadsheet will do.';
    try {
      const { values, hasThousandsComma } = this.#read();
      const remark = hasThousandsComma ? ' The comma is read as a thousands separator.' : '';
      this.help.textContent = values.length > 0 ? `${describeDemand(values)}.${remark}` : whenEmpty;
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      this.help.textContent = whenEmpty;
    }
  }

  #read() {
    // Hours that were copied beside the demand would pass for intervals of their own.
    if (this.text.includes('\n') && /\S *\t *\S/.test(this.text)) {
      throw new FieldError(this, 'This has several rows and several columns. Paste the one row or column of demand.');
    }

    // Between tabs or line breaks, a space before three digits may set off thousands.
    const isPasted = /[\t\n]/.test(this.text);
    const entries = this.text.split(isPasted && /\d \d{3}\b/.test(this.text) ? /\s*[\t\n]\s*/ : /,?[ \t\n]+|;\s*/).filter(Boolean);
    const doubtful = entries.find(entry => MAYBE_A_LIST.test(entry) && (entries.length === 1 || entry.includes(' ')));
    if (doubtful !== undefined) {
      const advice = 'Put a space between intervals, and a point before decimals.';
      throw new FieldError(this, `'${doubtful}' could be one number or several. ${advice}`);
    }

    const reading = readNumbers(entries);
    if (reading) return reading;

    const wrong = entries.find(entry => Number.isNaN(readNumber(entry)));
    throw new FieldError(this, wrong === undefined
      ? 'Some of these numbers have a decimal point, and some a decimal comma.'
      : `'${wrong}' is not a number. Put a space between intervals.`);
  }
}
