// @ts-check
// The files that the user has dropped, each with its faults, and the options that settle what a file leaves open.
import { box, button, element, fill, hint, select } from '../dom.js';
import { faultList, listOf, notice, placed } from '../parts/notices.js';
import { Field, numberField } from './field.js';
import { lineFinder } from './source-lines.js';
/** @import { Fault } from '../types.js' */

const TEMPLATES = ['fleet.xlsx', 'units.csv', 'losses.csv', 'demand.csv'];

export class FileDrop {
  /** @type {File[]} */
  files = [];

  #list = box('stack');
  #onChange;

  /** By the name of their query parameter. */
  #options = {
    quadratic: new Field('Cost columns a, b, c', select([['', 'As the header says'], ['a', 'a·P² + b·P + c'], ['c', 'a + b·P + c·P²']])),
    lossBaseMva: numberField('Base of the B matrix (MVA)', 'As the table says', '100 for per-unit values, 1 for values per MW.'),
    decimalMark: new Field('Decimal mark', select([['', 'As the numbers show'], ['point', 'Point: 1,250.5'], ['comma', 'Comma: 1.250,5']])),
    dcModel: new Field('DC model of a case', select([['', 'MATPOWER'], ['powermodels', 'PowerModels']])),
  };

  /** @param {() => void} onChange @param {AbortSignal} signal */
  constructor(onChange, signal) {
    this.#onChange = onChange;
    const input = element('input', { type: 'file', multiple: true, className: 'unseen' });
    input.onchange = () => {
      this.#add([...(input.files ?? [])]);

      // Otherwise the same file could not be chosen again once it has been mended.
      input.value = '';
    };
    const fields = Object.values(this.#options);
    fields.forEach(field => field.control.addEventListener('change', () => this.files.length > 0 && onChange()));
    this.element = box(
      'stack',
      element(
        'label',
        { className: 'drop-zone' },
        input,
        element('strong', {}, 'Or drop your own files here, or choose them'),
        element('span', { className: 'hint' }, 'A workbook, CSV tables, a MATPOWER case or JSON'),
      ),
      hint(
        'Templates: ',
        ...TEMPLATES.flatMap((name, k) => [k > 0 && ' · ', element('a', { href: `console/examples/${name}`, download: name }, name)]),
      ),
      this.#list,
      element('details', {}, element('summary', {}, 'How to read the files'), box('fields', ...fields.map(field => field.element))),
    );
    this.#catchDrops(signal);
  }

  get options() {
    return Object.fromEntries(Object.entries(this.#options).map(([name, field]) => [name, field.text]));
  }

  clear() {
    this.files = [];
    return this.showFaults([]);
  }

  /** A fault's place begins with its file's name. @param {Fault[]} faults */
  async showFaults(faults) {
    for (const [name, field] of Object.entries(this.#options)) {
      const isAskedFor = faults.some(fault => fault.pointer === `?${name}` || fault.detail.includes(`option ${name}`));
      field.complain(isAskedFor ? 'Choose this, and the files are read again.' : '');
    }

    const isIn = (/** @type {Fault} */ fault, /** @type {File} */ file) => `${fault.pointer}, `.startsWith(`${file.name}, `);
    const elsewhere = faults.filter(fault => !this.files.some(file => isIn(fault, file)));
    const entries = await Promise.all(this.files.map(file => this.#entry(file, faults.filter(fault => isIn(fault, file)))));
    fill(
      this.#list,
      ...entries,
      elsewhere.length > 0
        && notice('bad', 'The files cannot be used yet.', '', faultList(elsewhere)),
    );
  }

  /** @param {File} file @param {Fault[]} faults */
  async #entry(file, faults) {
    const remove = () => {
      this.files = this.files.filter(other => other !== file);
      this.#onChange();
    };
    const lineAt = faults.length > 0 ? await lineFinder(file) : undefined;
    const items = listOf(faults, ({ pointer, detail }) => {
      const place = pointer.slice(`${file.name}, `.length);
      const line = lineAt?.(place);
      return placed(place, detail, line && element('code', { className: 'source-line' }, line));
    });
    return box(
      'stack',
      box('file heading', file.name, button('Remove', remove, { className: 'small', ariaLabel: `Remove ${file.name}` })),
      items && notice('bad', 'This file cannot be used yet.', '', items),
    );
  }

  /** A file replaces an earlier one of its name. @param {File[]} files */
  async #add(files) {
    // A browser refuses to read a file again once it has been saved anew, so its content is kept.
    const copies = await Promise.all(files.map(async file => new File([await file.arrayBuffer().catch(() => '')], file.name)));
    this.files = [...this.files.filter(old => !files.some(file => file.name === old.name)), ...copies];
    if (files.length > 0) this.#onChange();
  }

  /** Anywhere on the page, since a near miss would make the browser leave it. @param {AbortSignal} signal */
  #catchDrops(signal) {
    for (const type of /** @type {const} */ (['dragover', 'dragleave', 'drop'])) {
      addEventListener(type, event => {
        if (!event.dataTransfer?.types.includes('Files')) return;

        event.preventDefault();
        this.element.classList.toggle('dragging', type === 'dragover');
        if (type === 'drop') this.#add([...event.dataTransfer.files]);
      }, { signal });
    }
  }
}
