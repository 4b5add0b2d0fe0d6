// @ts-check
import { box, element, fill } from '../dom.js';
import { duration, gap, twoDecimals, whole } from '../format.js';
import { scrollingTable } from '../parts/data-table.js';
import { cancelButton, gapOf, jobName, progressBar, statusBadge, tagBadge } from '../parts/job-status.js';
import { badge } from '../parts/notices.js';
import { toTheSecond } from '../time.js';
/** @import { Column } from '../parts/data-table.js' */
/** @import { Job } from '../types.js' */

/** A finger gives no sign of where it is aiming. So a Cancel that has taken another job's place is off for longer than a reaction takes. */
const SETTLING_MS = 1000;

/** Jobs that change while they are shown. Only cells that differ are replaced, so the keyboard's focus stays where it is. */
export class JobTable {
  /** In the order of the rows. @type {Job[]} */
  jobs = [];

  #body = element('tbody');
  #lastCanceledId = '';
  #errors;
  #columns;

  /** @type {Map<string, HTMLTableRowElement>} */
  #rows = new Map();

  /** When each job's row last took the place of another. @type {Map<string, number>} */
  #movedAt = new Map();

  /** @param {HTMLElement} errors Where a refused cancel is shown. */
  constructor(errors) {
    this.#errors = errors;
    this.#columns = [...COLUMNS, { title: 'Action', className: 'job-action', show: (/** @type {Job} */ job) => this.#cancelButton(job) }];
    const headings = this.#columns.map(({ title, className = '' }) => element('th', { scope: 'col', className }, title));
    this.element = scrollingTable('Table of jobs', headings, this.#body);
    this.element.classList.add('jobs');
  }

  /** While the pointer or the keyboard is in a row, the rows must keep their places. */
  get isAimedAt() {
    return this.#body.matches(':hover, :has(:focus-visible)');
  }

  /** @param {Job[]} jobs */
  show(jobs) {
    const hasMoved = (/** @type {Job} */ job, /** @type {number} */ position) => (this.jobs[position] ?? job).id !== job.id;
    this.#movedAt = new Map(jobs.map((job, position) =>
      [job.id, hasMoved(job, position) ? performance.now() : this.#movedAt.get(job.id) ?? -Infinity]));

    const rows = new Map(jobs.map(job => [job.id, this.#rowOf(job)]));
    for (const [id, row] of this.#rows) {
      if (!rows.has(id)) row.remove();
    }

    [...rows.values()].forEach((row, position) => {
      if (this.#body.children[position] !== row) this.#body.insertBefore(row, this.#body.children[position] ?? null);
    });
    this.#rows = rows;
    this.jobs = jobs;

    // A cancel that failed is of no more interest once its job has ended.
    if (!jobs.some(job => job.id === this.#lastCanceledId && !job.endedAt)) fill(this.#errors);
  }

  /** @param {Job} job */
  #rowOf(job) {
    const cells = this.#columns.map(({ show, className = '' }) => element('td', { className }, show(job)));
    const row = this.#rows.get(job.id);
    if (!row) return fill(element('tr'), ...cells);

    const hadFocus = row.contains(document.activeElement);
    cells.forEach((cell, column) => {
      if (!cell.isEqualNode(row.cells[column])) row.cells[column].replaceWith(cell);
    });
    if (hadFocus && !row.contains(document.activeElement)) (row.querySelector('button') ?? row.querySelector('a'))?.focus();
    return row;
  }

  /** @param {Job} job */
  #cancelButton(job) {
    if (job.endedAt) return undefined;

    const control = cancelButton([job], this.#errors, {
      className: 'small',
      ariaLabel: `Cancel ${jobName(job)}`,
      title: `Job ${job.id}, submitted ${toTheSecond(job.createdAt)}`,
      disabled: performance.now() - (this.#movedAt.get(job.id) ?? -Infinity) < SETTLING_MS,
    });
    control.addEventListener('click', () => (this.#lastCanceledId = job.id));
    return control;
  }
}

/** Their classes give them fixed widths, so that no name or tag can push Cancel out of view. @type {Column<Job>[]} */
const COLUMNS = [
  { title: 'System', show: job => element('a', { href: `#/jobs/${job.id}`, title: jobName(job) }, jobName(job)) },
  { title: 'Status', className: 'job-status', show: statusBadge },
  {
    title: 'Progress',
    className: 'job-progress wide-only',
    show: job => (job.endedAt ? timeTaken(job.startedAt, job.endedAt) : progressBar(job)),
  },
  { title: 'Objective', className: 'number job-objective wide-only', show: job => twoDecimals(job.progress.bestCost) },
  { title: 'Gap', className: 'number job-gap wide-only', show: job => gap(gapOf(job)) },
  { title: 'Method', className: 'job-brief desk-only', show: job => job.method },
  { title: 'Intervals', className: 'number job-brief desk-only', show: job => whole(job.intervalCount) },
  { title: 'Tags', className: 'desk-only', show: tags },
  { title: 'Submitted', className: 'job-time laptop-only', show: job => toTheSecond(job.createdAt) },
];

/** @param {Job} job */
function tags(job) {
  const all = box('tags', job.priority === 'urgent' && badge('caution', 'urgent'), ...job.tags.map(tagBadge));
  all.title = job.tags.join(', ');
  return all;
}

/** @param {string | undefined} startedAt @param {string} endedAt */
const timeTaken = (startedAt, endedAt) => (startedAt ? duration(Date.parse(endedAt) - Date.parse(startedAt)) : 'not begun');
