// @ts-check
// Chooses what to solve: a built-in or stored system, dropped files, or the request of an earlier job.
import { deleteSystem, getSystem, storeSystem, systemOf } from '../api.js';
import { element, panel } from '../dom.js';
import { counted } from '../format.js';
import { ApiError, faultsOf } from '../http.js';
import { toTheSecond } from '../time.js';
import { Field } from './field.js';
import { FileDrop } from './file-drop.js';
import { requestIn } from './request-file.js';
/** @import { JobRequest, PowerSystem, SystemEntry, Warning } from '../types.js' */

/** @typedef {{ request: JobRequest, system?: PowerSystem, description?: string, warnings: Warning[] }} Choice */

const FIRST_CHOICE = 'coelho-15';

export class SystemPicker {
  /** Settles once the latest change has been read. It holds nothing where that failed. @type {Promise<Choice | undefined>} */
  choice = Promise.resolve(undefined);

  #signal;
  #onChoice;
  #drop;
  #own = element('option', { value: '', hidden: true });

  /** A system that this form has stored, and that no job uses yet. @type {string | undefined} */
  #draftId;

  /** The listed system to which a dropped table of demand or losses is added. @type {string} */
  #listedId = FIRST_CHOICE;

  /** @param {SystemEntry[]} entries @param {(choice: Choice | undefined) => void} onChoice @param {AbortSignal} signal */
  constructor(entries, onChoice, signal) {
    this.#signal = signal;
    this.#onChoice = onChoice;
    this.#drop = new FileDrop(() => (this.#drop.files.length > 0 ? this.#choose(() => this.#readFiles()) : this.chooseListed()), signal);
    this.field = new Field('Built-in or stored system', element(
      'select',
      { onchange: () => this.chooseListed(this.field.text) },
      this.#own,
      group('Built in', entries.filter(entry => entry.builtIn)),
      group('Stored', entries.filter(entry => !entry.builtIn)),
    ));
    this.element = panel('System', this.field.element, this.#drop.element);
  }

  chooseListed(id = this.#listedId) {
    this.#listedId = id;
    this.#drop.clear();
    this.field.set(id);
    this.#choose(() => this.#readStored(id));
  }

  /** @param {JobRequest} request */
  chooseRequest(request) {
    this.#showOwn('As in the earlier job');
    this.#choose(async () => ({ request, system: await systemOf(request, this.#signal), warnings: [] }));
  }

  /** Keeps the system that was made from the files, since a job now names it. */
  keep() {
    this.#draftId = undefined;
  }

  /** Changes are read one after another, so a slow upload cannot overtake a later choice. @param {() => Promise<Choice>} read */
  #choose(read) {
    this.choice = this.choice.then(async () => {
      this.field.help.textContent = 'Reading…';
      if (this.#draftId) await deleteSystem(this.#draftId).catch(() => undefined);
      this.#draftId = undefined;
      const { choice, faults } = await read().then(
        found => ({ choice: found, faults: [] }),
        error => ({ choice: undefined, faults: faultsOf(error) }),
      );
      await this.#drop.showFaults(faults);
      this.field.help.textContent = choice?.description ?? '';
      this.#onChoice(choice);
      return choice;
    });
  }

  /** @param {string} id @returns {Promise<Choice>} */
  async #readStored(id) {
    const { system, description, warnings, usualDemandMw, usualIntervalMinutes } = await getSystem(id, this.#signal);
    return { request: { systemId: id, demandMw: usualDemandMw, intervalMinutes: usualIntervalMinutes }, system, description, warnings };
  }

  /** @returns {Promise<Choice>} */
  async #readFiles() {
    const { files, options } = this.#drop;
    this.#showOwn('From the files below');
    const request = files.length === 1 ? await requestIn(files[0]) : undefined;
    if (request) {
      const description = 'The file is a whole request. The fields below override it.';
      return { request, system: await this.#systemIn(request), description, warnings: [] };
    }

    const stored = await storeSystem(files, options).catch(async error => {
      if (!holdsOnlyAdditions(error)) throw error;
      const { system } = await getSystem(this.#listedId, this.#signal);
      this.#showOwn(`${system.name ?? this.#listedId}, with the files below`);
      return storeSystem([asFile(system), ...files], options);
    });
    this.#draftId = stored.id;
    return this.#readStored(stored.id);
  }

  /** As the service reads it. Any faults are left to the job, which names their places in the request. @param {JobRequest} request */
  async #systemIn({ system, systemId = '' }) {
    try {
      const id = system ? (await storeSystem([asFile(system)], {})).id : systemId;
      return (await getSystem(id, this.#signal).finally(() => system && deleteSystem(id))).system;
    } catch {
      return undefined;
    }
  }

  /** @param {string} label */
  #showOwn(label) {
    this.#own.text = label;
    this.field.set('');
  }
}

/** @param {string} label @param {SystemEntry[]} entries */
const group = (label, entries) => entries.length > 0 && element('optgroup', { label }, ...entries.map(entry => new Option(
  [entry.builtIn ? entry.id : entry.name ?? entry.id, counted(entry.unitCount, 'unit'), entry.createdAt && toTheSecond(entry.createdAt)]
    .filter(Boolean).join(' · '),
  entry.id,
)));

/** @param {PowerSystem} system */
const asFile = system => new File([JSON.stringify(system)], 'system.json');

/** @param {unknown} error */
const holdsOnlyAdditions = error => error instanceof ApiError && error.faults[0].detail.startsWith('The tables give only');
