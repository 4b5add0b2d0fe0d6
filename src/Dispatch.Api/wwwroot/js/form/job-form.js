// @ts-check
// The form that makes a request, and puts each of the service's faults beside its field.
import { box, element, fill, panel } from '../dom.js';
import { faultsOf } from '../http.js';
import { faultList, notice } from '../parts/notices.js';
import { DemandField } from './demand-field.js';
import { Field, FieldError, numberField } from './field.js';
import { SolverFields } from './solver-fields.js';
import { SystemPicker } from './system-picker.js';
import { systemPreview } from './system-preview.js';
/** @import { Fault, JobRequest, SystemEntry } from '../types.js' */
/** @import { Choice } from './system-picker.js' */

/**
 * @typedef {object} Action
 * @property {string} label
 * @property {boolean} comparing
 * @property {(request: JobRequest) => Promise<string>} submit It gives the address to go to.
 */

export class JobForm {
  #demand = new DemandField();
  #minutes = numberField('Interval (minutes)', '60');
  #tags = new Field('Tags', element('input', { placeholder: 'day-ahead, study' }));
  #security = new Field('Secure against the outage of any one line', element('input', { type: 'checkbox' }));
  #preview = box('stack');
  #errors = box('stack');
  #solver;
  #action;
  #submit;

  /** Demand that the user has typed outlasts a change of files that bring none. */
  #demandWasTyped = false;

  /** @param {SystemEntry[]} systems @param {Action} action @param {AbortSignal} signal */
  constructor(systems, action, signal) {
    this.#action = action;
    this.#solver = new SolverFields(action.comparing);
    this.#submit = element('button', { className: 'primary' }, action.label);
    this.#security.element.hidden = true;
    this.#demand.control.addEventListener('input', () => (this.#demandWasTyped = true));
    this.picker = new SystemPicker(systems, choice => this.#show(choice), signal);
    const job = panel(
      'Job',
      this.#demand.element,
      box('fields', this.#minutes.element, this.#tags.element),
      this.#security.element,
      this.#solver.element,
      this.#errors,
      box('actions', this.#submit),
    );
    const form = element('form', { noValidate: true }, job);
    form.onsubmit = event => {
      event.preventDefault();
      if (this.#submit.ariaDisabled !== 'true') this.#send(signal);
    };
    this.element = box('columns form-beside', box('stack', this.picker.element, form), this.#preview);
  }

  /** @param {Choice | undefined} choice */
  #show(choice) {
    fill(this.#preview, systemPreview(choice));
    fill(this.#errors);
    if (!choice) return;

    const { request, system } = choice;
    const hasNetwork = Boolean((system ?? request.system)?.network);
    if (request.demandMw !== undefined || hasNetwork || !this.#demandWasTyped) {
      this.#demand.setSeries(request.demandMw, hasNetwork);
      this.#minutes.set(request.intervalMinutes);
      this.#demandWasTyped = false;
    }

    this.#security.element.hidden = !hasNetwork && !request.allLineContingencies;
    this.#security.control.checked = request.allLineContingencies === true;
    if (Array.isArray(request.tags)) this.#tags.set(request.tags.join(', '));
    if (request.solver) this.#solver.set(request.solver);
  }

  /** @param {AbortSignal} signal */
  async #send(signal) {
    this.#submit.ariaDisabled = 'true';
    try {
      const choice = await this.picker.choice;
      if (!choice) throw new FieldError(this.picker.field, 'Choose a system, or mend the files.');

      const address = await this.#action.submit(this.#read(choice.request));
      this.picker.keep();
      if (!signal.aborted) location.hash = address;
    } catch (error) {
      this.#showFaults(error instanceof FieldError ? [] : faultsOf(error));
      if (error instanceof FieldError) error.field.complain(error.message);
      /** @type {HTMLElement | null} */ (this.element.querySelector('[aria-invalid]'))?.focus();
    } finally {
      this.#submit.ariaDisabled = null;
    }
  }

  /** @param {JobRequest} given @returns {JobRequest} */
  #read(given) {
    const tags = this.#tags.text.split(',').map(tag => tag.trim()).filter(Boolean);
    return {
      ...given,
      demandMw: this.#demand.series,
      intervalMinutes: this.#minutes.number,
      allLineContingencies: this.#security.control.checked || undefined,
      tags: tags.length > 0 ? tags : undefined,
      solver: this.#solver.read(given.solver ?? {}),
    };
  }

  /** @param {Fault[]} faults */
  #showFaults(faults) {
    /** @type {[pointer: string, field: Field][]} */
    const fields = [
      ['/systemId', this.picker.field],
      ['/demandMw', this.#demand],
      ['/intervalMinutes', this.#minutes],
      ['/tags', this.#tags],
      ['/allLineContingencies', this.#security],
    ];
    Object.entries(this.#solver.fields).forEach(([name, field]) => fields.push([`/solver/${name}`, field]));
    const isShown = (/** @type {Field} */ field) => field.element.isConnected && !field.element.closest('[hidden]');
    const fieldOf = (/** @type {Fault} */ fault) =>
      fields.find(([pointer, field]) => `${fault.pointer}/`.startsWith(`${pointer}/`) && isShown(field))?.[1];
    for (const [, field] of fields) {
      field.complain(faults.filter(fault => fieldOf(fault) === field).map(fault => fault.detail).join(' '));
    }

    const elsewhere = faults.filter(fault => !fieldOf(fault));
    fill(this.#errors, elsewhere.length > 0 && notice('bad', 'The job was not accepted.', '', faultList(elsewhere)));
  }
}
