// @ts-check
// The live list of jobs, newest first. Whatever comes and goes stands below the rows or has a fixed height, so it cannot move them.
import { addressOf } from '../address.js';
import { listJobs, nextCursor } from '../api.js';
import { box, button, element, fill, link, pageHeading } from '../dom.js';
import { counted } from '../format.js';
import { ApiError } from '../http.js';
import { Poll } from '../poll.js';
import { JobDetails } from './job-details.js';
import { JobFilters } from './job-filters.js';
import { JobTable } from './job-table.js';

/** @param {HTMLElement} view @param {AbortSignal} signal */
export async function showJobList(view, signal) {
  const errors = box('stack');
  const poll = new Poll();
  const table = new JobTable(errors);
  const details = new JobDetails();
  const filters = new JobFilters(() => turnTo([]));
  const waiting = element('p', { className: 'hint one-line' });
  const empty = element('p', { className: 'empty', hidden: true });
  const newer = button('Newer', () => turnTo(cursors.slice(0, -1)), { hidden: true });
  const older = button('Older', () => turnTo([...cursors, olderCursor]), { hidden: true });

  /** The cursors of the pages up to the one that is shown. @type {string[]} */
  let cursors = history.state?.cursors ?? [];
  let olderCursor = '';
  let turned = new AbortController();

  /** @param {AbortSignal} pageSignal */
  async function refresh(pageSignal) {
    const page = await listJobs({ ...filters.values, cursor: cursors.at(-1) ?? '' }, pageSignal);
    const shown = table.isAimedAt ? table.jobs : page.items;
    table.show(details.latest(shown, page.items));

    const unseenCount = page.items.filter(job => !shown.some(other => other.id === job.id)).length;
    waiting.textContent = unseenCount > 0 ? `${counted(unseenCount, 'more job')} will show when you leave the table.` : '';
    olderCursor = nextCursor(page);
    newer.hidden = cursors.length === 0;
    older.hidden = !olderCursor;
    empty.hidden = shown.length > 0;
    empty.textContent = Object.values(filters.values).some(Boolean)
      ? 'No job matches these filters.'
      : 'No jobs yet. Choose New job to solve a built-in system, or drop in your own workbook.';

    await details.lookUp(table.jobs, page.items, pageSignal);
    pageSignal.throwIfAborted();
    table.show(details.latest(table.jobs, page.items));
    return false;
  }

  /** @param {string[]} pageCursors */
  function turnTo(pageCursors) {
    cursors = pageCursors;
    history.replaceState({ cursors }, '', addressOf('jobs', filters.values));
    table.show([]);
    fill(errors);
    turned.abort();
  }

  fill(
    view,
    pageHeading('Jobs', ...Object.values(filters.controls), link('New job', '#/new', 'button primary')),
    box('panel', waiting, table.element, empty),
    box('actions', newer, older),
    box('stack in-sight', poll.staleNotice, errors),
  );

  // Only a missing key ends the list. A refused filter is shown like an outage, since the user can change it here.
  const isWorthRetrying = (/** @type {unknown} */ error) => error instanceof ApiError && error.status !== 401;
  while (!signal.aborted) {
    turned = new AbortController();
    const pageSignal = AbortSignal.any([signal, turned.signal]);
    await poll.run(() => refresh(pageSignal), pageSignal, isWorthRetrying).catch(error => {
      if (!pageSignal.aborted) throw error;
    });
  }
}
