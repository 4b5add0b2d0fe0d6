// @ts-check
// A field shows what the system or its files say until the user types in it. What was typed then stays, as an option overrides a file
// on the command line. Should the source come to say something else, the field points that out.
import { button, fill } from '../dom.js';
/** @import { Draft } from './draft.js' */
/** @import { Field } from './field.js' */

export class TypedValues {
  #typed;
  #onChange;

  /** @type {Map<Field, { name: string, offered: string }>} */
  #fields = new Map();

  /** @param {Draft} draft @param {() => void} onChange */
  constructor(draft, onChange = () => {}) {
    this.#typed = draft.typed;
    this.#onChange = onChange;
  }

  /** @param {Record<string, Field>} fields By a name that is unique in the form. */
  keep(fields) {
    for (const [name, field] of Object.entries(fields)) {
      const state = { name, offered: '' };
      this.#fields.set(field, state);
      if (this.#typed[name]) field.set(this.#typed[name].text);
      field.control.addEventListener('input', () => {
        this.#typed[name] = { text: field.value, over: state.offered };
        fill(field.note);
        this.#onChange();
      });
    }
  }

  /** @param {Field} field @param {string | number | undefined} value @param {string} [inWords] Empty where the source says nothing. */
  offer(field, value, inWords = String(value ?? '')) {
    const state = this.#fields.get(field);
    if (!state) throw new Error('This field is not kept.');

    state.offered = String(value ?? '');
    const typed = this.#typed[state.name];
    fill(field.note);
    if (!typed) {
      field.set(state.offered);
    } else if (inWords && state.offered !== typed.over && state.offered !== typed.text) {
      const accept = () => {
        delete this.#typed[state.name];
        this.offer(field, value);
        field.control.focus();
        this.#onChange();
      };
      const useIt = button('Use that', accept, { className: 'small', ariaLabel: `Use that as ${field.label}` });
      fill(field.note, `Yours is kept. The system or its files give ${inWords}. `, useIt);
    }
  }
}
