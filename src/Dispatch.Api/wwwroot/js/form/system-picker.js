// @ts-check
// Chooses what to solve: a built-in or stored system or the request of an earlier job, and any files that add to it or take its place.
import { getSystem, storeSystem, systemOf } from '../api.js';
import { box, button, element, fill, hint, panel } from '../dom.js';
import { DroppedFiles, jsonFile } from '../files/dropped-files.js';
import { FileDrop } from '../files/file-drop.js';
import { readSource } from '../files/source.js';
import { counted, someOf } from '../format.js';
import { attempt } from '../parts/notices.js';
import { toTheSecond } from '../time.js';
import { Field, FieldError } from './field.js';
/** @import { Source } from '../files/source.js' */
/** @import { JobRequest, SystemEntry } from '../types.js' */
/** @import { Draft } from './draft.js' */

const FIRST_CHOICE = 'coelho-15';

/** Values of the list that no system's id can be. */
const EARLIER_JOB = '#earlier';
const FROM_FILES = '#files';

export class SystemPicker {
  #draft;
  #earlier;
  #onSource;
  #signal;
  #files;
  #drop;
  #storing = box('stack');

  /** Settles once the latest change has been read. It holds nothing where there is no system. @type {Promise<Source | undefined>} */
  #source = Promise.resolve(undefined);

  /**
   * @param {Draft} draft
   * @param {SystemEntry[]} entries
   * @param {JobRequest | undefined} earlier
   * @param {(source: Source | undefined) => void} onSource
   * @param {AbortSignal} signal
   */
  constructor(draft, entries, earlier, onSource, signal) {
    this.#draft = draft;
    this.#earlier = earlier;
    this.#onSource = onSource;
    this.#signal = signal;
    this.#files = new DroppedFiles(draft);
    this.#drop = new FileDrop(draft, this.#files, () => this.read(), signal);
    this.field = new Field('Built-in or stored system', element(
      'select',
      { onchange: () => this.#choose(this.field.text) },
      new Option('None', ''),
      earlier && new Option('As in the earlier job', EARLIER_JOB),
      element('option', { value: FROM_FILES, hidden: true }, 'From the files below'),
      group('Built in', entries.filter(entry => entry.builtIn)),
      group('Stored', entries.filter(entry => !entry.builtIn)),
    ));
    draft.base ??= earlier ? EARLIER_JOB : FIRST_CHOICE;
    this.element = panel('System', this.field.element, this.#drop.element, this.#storing);
  }

  /** Changes are read one after another, so a slow upload cannot overtake a later choice. */
  read() {
    this.#source = this.#source.then(async () => {
      this.field.help.textContent = 'Reading…';
      const { source, failure } = await readSource(() => this.#readBase(), this.#files, this.#drop.options, this.#signal).then(
        found => ({ source: found, failure: undefined }),
        error => ({ source: undefined, failure: error }),
      );
      if (this.#signal.aborted) return undefined;

      this.#drop.show(failure);
      this.field.set(this.#files.holdSystem ? FROM_FILES : this.#draft.base);
      this.field.help.textContent = source?.description ?? '';
      fill(this.#storing, source?.request.system && this.#files.inUse.length > 0 && this.#storeControl(source));
      this.#onSource(source);
      return source;
    });
    return this.#source;
  }

  /** What could not be read is tried once more, since an outage may have been the cause. */
  async requireSource() {
    const source = await this.#source ?? await this.read();
    if (source) return source;

    const names = this.#files.inUse.map(file => file.name);
    if (!this.#drop.hasFaults) throw new FieldError(this.field, 'No system is chosen. Choose one here, or drop a file that holds one.');
    throw new FieldError(this.field, `${names.length > 0 ? someOf(names) : 'This system'} cannot be used yet. The reason stands below.`);
  }

  /** Changes to units go with their system, since another may have units of the same names. @param {string} base */
  #choose(base) {
    this.#draft.base = base;
    this.#draft.unitChanges = [];
    this.#files.setSystemAside('the choice in the list');
    this.read();
  }

  /** @returns {Promise<Source | undefined>} Nothing for a system that is not listed: it may have been deleted, or be another key's. */
  async #readBase() {
    const { base = '' } = this.#draft;
    if (base === EARLIER_JOB && this.#earlier) {
      return { request: this.#earlier, system: await systemOf(this.#earlier, this.#signal), warnings: [], isJob: true };
    }
    if (!base || ![...this.field.control.options].some(option => option.value === base)) return undefined;

    const { system, description, warnings, usualDemandMw, usualIntervalMinutes } = await getSystem(base, this.#signal);
    return { request: { systemId: base, demandMw: usualDemandMw, intervalMinutes: usualIntervalMinutes }, system, description, warnings };
  }

  /** @param {Source} source */
  #storeControl({ system }) {
    const errors = box('stack');
    const outcome = Object.assign(hint('The files go with the job, and are not stored as a system.'), { role: 'status' });
    const store = button('Store this system', () => store.ariaDisabled !== 'true' && attempt(errors, async () => {
      store.ariaDisabled = 'true';
      const name = system.name ?? this.#files.inUse[0].name;
      const entry = await storeSystem([jsonFile('system.json', { ...system, name })]).catch(error => {
        store.ariaDisabled = null;
        throw error;
      });
      this.field.control.append(option(entry));
      outcome.textContent = `It is stored as ${name}.`;
    }), { className: 'small' });
    return box('stack', box('heading', outcome, store), errors);
  }
}

/** @param {string} label @param {SystemEntry[]} entries */
const group = (label, entries) => entries.length > 0 && element('optgroup', { label }, ...entries.map(option));

/** @param {SystemEntry} entry */
const option = ({ id, name, builtIn, unitCount, createdAt }) =>
  new Option([builtIn ? id : name ?? id, counted(unitCount, 'unit'), createdAt && toTheSecond(createdAt)].filter(Boolean).join(' · '), id);
