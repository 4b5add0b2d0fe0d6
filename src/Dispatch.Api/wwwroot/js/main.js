// @ts-check
// Shows the view that the address names. Each view gets a signal that ends its requests and charts when it is left.
import { setUpAccess } from './access.js';
import { ApiError } from './api.js';
import { showComparison } from './compare/comparison-view.js';
import { byId, fill, hint, pageHeading } from './dom.js';
import { showCompareForm, showNewJob } from './form/form-views.js';
import { showJobList } from './jobs/job-list.js';
import { errorNotice } from './parts/notices.js';
import { showJob } from './result/job-view.js';

/** @typedef {(view: HTMLElement, signal: AbortSignal, id: string) => Promise<void>} View */

/** By section, the view without an id and the view with one. @type {Map<string, [View, View]>} */
const routes = new Map([
  ['jobs', [showJobList, showJob]],
  ['new', [showNewJob, showNewJob]],
  ['compare', [showCompareForm, showComparison]],
]);

const view = byId('view', HTMLElement);
let current = new AbortController();

async function route() {
  current.abort();
  const { signal } = (current = new AbortController());
  const [, named = '', id = ''] = location.hash.split('/');
  const section = routes.has(named) ? named : 'jobs';
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.getAttribute('href') === `#/${section}` ? 'page' : null;
  }

  fill(view, hint('Loading…'));
  try {
    await routes.get(section)?.[id ? 1 : 0](view, signal, id);
  } catch (error) {
    if (signal.aborted) return;

    if (error instanceof ApiError && error.status === 401) fill(view, pageHeading('A key is needed'), hint('Choose API key to give one.'));
    else fill(view, pageHeading('This view cannot be shown'), errorNotice(error));
  }
}

addEventListener('hashchange', () => {
  view.focus({ preventScroll: true });
  scrollTo(0, 0);
  route();
});
setUpAccess(route);
route();
