// @ts-check
// Two jobs side by side, at #/difference/B?from=A.
import { addressOf, currentAddress } from '../address.js';
import { listJobs } from '../api.js';
import { box, button, element, fill, hint, link, pageHeading, panel, select } from '../dom.js';
import { counted } from '../format.js';
import { jobName, statusBadge } from '../parts/job-status.js';
import { notice } from '../parts/notices.js';
import { toTheSecond } from '../time.js';
import { differencePanels } from './difference-tables.js';
import { digestOf } from './digest.js';
/** @import { Job } from '../types.js' */

const JOBS_TO_CHOOSE_FROM = '200';

/** @param {HTMLElement} view @param {AbortSignal} signal @param {string} id */
export async function showDifference(view, signal, id) {
  const fromId = currentAddress().parameters.get('from') ?? '';
  const [a, b, recent] = await Promise.all([
    fromId ? digestOf(fromId, signal) : undefined,
    digestOf(id, signal),
    listJobs({ limit: JOBS_TO_CHOOSE_FROM }, signal),
  ]);

  const others = recent.items.filter(job => ![id, fromId].includes(job.id) && ['optimal', 'feasible'].includes(job.outcome ?? ''));
  const choices = [...(a ? [a.job] : []), ...others];
  const picker = select(choices.map(job => [job.id, [jobName(job), toTheSecond(job.createdAt), ...job.tags].join(' · ')]), {
    ariaLabel: 'Job A',
  });
  const choose = button('Compare', () => (location.hash = addressOf(`difference/${id}`, { from: picker.value })));
  const hasSchedules = a && a.intervals.length > 0 && b.intervals.length > 0;
  fill(
    view,
    pageHeading('Two jobs side by side', a && link('Swap A and B', addressOf(`difference/${fromId}`, { from: id }), 'button')),
    box(
      'columns',
      panel('A', a && jobLine(a.job), choices.length > 0 ? box('actions', picker, choose) : hint('No other job has a schedule.')),
      panel('B', jobLine(b.job)),
    ),
    a && !hasSchedules && notice('caution', 'Nothing to compare.', 'Both jobs need a schedule.'),
    ...(hasSchedules ? differencePanels(a, b, signal) : []),
  );
}

/** @param {Job} job */
const jobLine = job => box(
  'actions',
  element('strong', { className: 'wraps' }, link(jobName(job), `#/jobs/${job.id}`)),
  statusBadge(job),
  hint(`${counted(job.intervalCount, 'interval')} · submitted ${toTheSecond(job.createdAt)}`),
);
