// @ts-check
import { box, element, fill } from '../dom.js';
import { duration, gap, localTime, twoDecimals, whole } from '../format.js';
import { scrollingTable } from '../parts/data-table.js';
import { cancelButton, gapOf, jobName, progressBar, statusBadge, tagBadge } from '../parts/job-status.js';
import { badge } from '../parts/notices.js';
/** @import { Column } from '../parts/data-table.js' */
/** @import { Job } from '../types.js' */

/** Jobs that change while they are shown. Only cells that differ are replaced, so the keyboard's focus stays where it is. */
export class JobTable {
  #body = element('tbody');
  #columns;

  /** @type {Map<string, HTMLTableRowElement>} */
  #rows = new Map();

  /** @param {HTMLElement} errors Where a refused cancel is shown. */
  constructor(errors) {
    this.#columns = columns(errors);
    const headings = this.#columns.map(({ title, className = '' }) => element('th', { scope: 'col', className }, title));
    this.element = scrollingTable('Table of jobs', headings, this.#body);
  }

  /** @param {Job[]} jobs */
  show(jobs) {
    const rows = new Map(jobs.map(job => [job.id, this.#rowOf(job)]));
    for (const [id, row] of this.#rows) {
      if (!rows.has(id)) row.remove();
    }

    [...rows.values()].forEach((row, position) => {
      if (this.#body.children[position] !== row) this.#body.insertBefore(row, this.#body.children[position] ?? null);
    });
    this.#rows = rows;
  }

  /** @param {Job} job */
  #rowOf(job) {
    const cells = this.#columns.map(({ show, className = '' }) => element('td', { className }, show(job)));
    const row = this.#rows.get(job.id);
    if (!row) return fill(element('tr'), ...cells);

    cells.forEach((cell, column) => {
      if (!cell.isEqualNode(row.cells[column])) row.cells[column].replaceWith(cell);
    });
    return row;
  }
}

/** @param {HTMLElement} errors @returns {Column<Job>[]} */
const columns = errors => [
  { title: 'System', show: job => element('a', { href: `#/jobs/${job.id}`, title: jobName(job) }, jobName(job)) },
  { title: 'Status', show: statusBadge },
  { title: 'Progress or time', show: job => (job.endedAt ? timeTaken(job.startedAt, job.endedAt) : progressBar(job)) },
  { title: 'Objective', className: 'number wide-only', show: job => twoDecimals(job.progress.bestCost) },
  { title: 'Gap', className: 'number wide-only', show: job => gap(gapOf(job)) },
  { title: 'Method', className: 'wide-only', show: job => job.method },
  { title: 'Intervals', className: 'number wide-only', show: job => whole(job.intervalCount) },
  {
    title: 'Tags',
    className: 'wide-only',
    show: job => box('tags', job.priority === 'urgent' && badge('caution', 'urgent'), ...job.tags.map(tagBadge)),
  },
  { title: 'Submitted', className: 'wide-only', show: job => localTime(job.createdAt) },
  {
    title: 'Action',
    show: job => !job.endedAt && cancelButton([job], errors, { className: 'small', ariaLabel: `Cancel ${jobName(job)}` }),
  },
];

/** @param {string | undefined} startedAt @param {string} endedAt */
const timeTaken = (startedAt, endedAt) => (startedAt ? duration(Date.parse(endedAt) - Date.parse(startedAt)) : 'never started');
