// @ts-check
import { box, element, hint } from '../dom.js';

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} AnyControl */

let fieldCount = 0;

/**
 * A labelled control, with a place beside it for its error.
 * @template {AnyControl} [Control=AnyControl]
 */
export class Field {
  #error;

  /** @param {string} label @param {Control} control @param {string} help */
  constructor(label, control, help = '') {
    control.id = `field-${++fieldCount}`;
    control.setAttribute('aria-describedby', `${control.id}-error ${control.id}-help`);
    control.addEventListener('input', () => this.complain(''));
    this.control = control;
    this.help = Object.assign(hint(help), { id: `${control.id}-help` });
    this.#error = element('p', { className: 'field-error', id: `${control.id}-error` });
    this.element = box('field', element('label', { htmlFor: control.id }, label), control, this.#error, this.help);
  }

  get text() {
    return this.control.value.trim();
  }

  /** Undefined while it is empty. */
  get number() {
    if (this.text === '') return undefined;
    if (isNumber(this.text)) return Number(this.text);
    throw new FieldError(this, `'${this.text}' is not a number. Write decimals with a point.`);
  }

  /** @param {string | number | undefined} value */
  set(value) {
    this.control.value = String(value ?? '');
    this.complain('');
  }

  /** @param {string} message Empty to withdraw it. */
  complain(message) {
    this.#error.textContent = message;
    this.control.ariaInvalid = message ? 'true' : null;
    const folded = this.element.closest('details');
    if (message && folded) folded.open = true;
  }
}

/** What was typed cannot be read, and so cannot be sent. */
export class FieldError extends Error {
  /** @param {Field} field @param {string} message */
  constructor(field, message) {
    super(message);
    this.field = field;
  }
}

/** @param {string} text */
export const isNumber = text => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(text);

/** A text box, since a browser's number box drops what it cannot read. @param {string} label @param {string} placeholder */
export const numberField = (label, placeholder, help = '') =>
  new Field(label, element('input', { inputMode: 'decimal', placeholder }), help);
