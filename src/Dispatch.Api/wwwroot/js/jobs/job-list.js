// @ts-check
// The live list of jobs, newest first.
import { listJobs } from '../api.js';
import { box, button, element, fill, pageHeading, select } from '../dom.js';
import { errorNotice } from '../parts/notices.js';
import { poll } from '../poll.js';
import { JobTable } from './job-table.js';

const STATUSES = ['queued', 'running', 'succeeded', 'failed', 'canceled'];

/** @param {HTMLElement} view @param {AbortSignal} signal */
export async function showJobList(view, signal) {
  const errors = box('stack');
  const table = new JobTable(errors);
  const empty = element('p', { className: 'empty', hidden: true });
  const status = select([['', 'Any status']], { ariaLabel: 'Status', onchange: () => turnTo([]) });
  status.append(...STATUSES.map(name => new Option(name)));
  const tag = element('input', { type: 'search', placeholder: 'Tag', ariaLabel: 'Tag', oninput: () => turnTo([]) });
  const newer = button('Newer', () => turnTo(cursors.slice(0, -1)), { hidden: true });
  const older = button('Older', () => turnTo([...cursors, nextCursor]), { hidden: true });

  /** The cursors of the pages up to the one that is shown. @type {string[]} */
  let cursors = [];
  let nextCursor = '';
  let latest = 0;

  async function refresh() {
    const asked = ++latest;
    const page = await listJobs({ status: status.value, tag: tag.value.trim(), cursor: cursors.at(-1) ?? '' }, signal);
    if (asked !== latest) return;

    nextCursor = new URL(page.nextLink ?? '', location.href).searchParams.get('cursor') ?? '';
    table.show(page.items);
    [newer.hidden, older.hidden, empty.hidden] = [cursors.length === 0, !nextCursor, page.items.length > 0];
    empty.textContent = status.value || tag.value
      ? 'No job matches these filters.'
      : 'No jobs yet. Choose New job to solve a built-in system, or drop in your own workbook.';
  }

  /** @param {string[]} pageCursors */
  function turnTo(pageCursors) {
    cursors = pageCursors;
    refresh().then(() => fill(errors), error => fill(errors, errorNotice(error)));
  }

  fill(
    view,
    pageHeading('Jobs', status, tag, element('a', { className: 'button primary', href: '#/new' }, 'New job')),
    errors,
    box('panel', table.element, empty),
    box('actions', newer, older),
  );
  await poll(() => refresh().then(() => false), signal);
}
