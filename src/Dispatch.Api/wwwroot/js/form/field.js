// @ts-check
import { box, element, hint } from '../dom.js';
import { readNumber } from './numbers.js';

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} AnyControl */

let fieldCount = 0;

/**
 * A labelled control, with places beside it for its error and for a note.
 * @template {AnyControl} [Control=AnyControl]
 */
export class Field {
  #error;

  /** @param {string} label @param {Control} control @param {string} help */
  constructor(label, control, help = '') {
    control.id = `field-${++fieldCount}`;
    control.setAttribute('aria-describedby', `${control.id}-error ${control.id}-note ${control.id}-help`);
    control.addEventListener('input', () => this.complain(''));
    this.label = label;
    this.control = control;
    this.note = element('p', { className: 'field-note', id: `${control.id}-note` });
    this.help = Object.assign(hint(help), { id: `${control.id}-help` });
    this.#error = element('p', { className: 'field-error', id: `${control.id}-error` });
    this.element = box('field', element('label', { htmlFor: control.id }, label), control, this.#error, this.note, this.help);
  }

  /** A ticked box reads "yes". */
  get value() {
    const { control } = this;
    return isCheckbox(control) ? (control.checked ? 'yes' : '') : control.value;
  }

  get text() {
    return this.value.trim();
  }

  /** Undefined while it is empty. */
  get number() {
    if (this.text === '') return undefined;

    const number = readNumber(this.text);
    if (Number.isNaN(number)) throw new FieldError(this, `'${this.text}' is not a number.`);
    return number;
  }

  /** A list that lacks the value goes to its empty choice. @param {string | number | undefined} value */
  set(value) {
    const { control } = this;
    if (isCheckbox(control)) control.checked = Boolean(value);
    else this.control.value = String(value ?? '');
    if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.value = '';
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

/** @param {AnyControl} control @returns {control is HTMLInputElement & { type: 'checkbox' }} */
const isCheckbox = control => control.type === 'checkbox';

/** A text box, since a browser's number box drops what it cannot read. @param {string} label @param {string} placeholder */
export const numberField = (label, placeholder, help = '') =>
  new Field(label, element('input', { inputMode: 'decimal', placeholder }), help);
