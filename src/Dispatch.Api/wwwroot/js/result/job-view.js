// @ts-check
// One job: its progress while it runs, and then its result.
import { getJob, getRequest, systemOf } from '../api.js';
import { colour } from '../charts/chart.js';
import { progressChart, swarmChart } from '../charts/line-charts.js';
import { box, element, fill, hint, pageHeading, panel } from '../dom.js';
import { counted, duration, gap, localTime, twoDecimals } from '../format.js';
import { cancelButton, jobName, progressBar, statusBadge } from '../parts/job-status.js';
import { badge, warningsNotice } from '../parts/notices.js';
import { track, trackKey } from '../parts/track.js';
import { poll } from '../poll.js';
import { downloadButtons } from './downloads.js';
import { ScheduleView } from './schedule-view.js';
import { progressFigures, resultFigures, verdict } from './verdict.js';
/** @import { Sample } from '../charts/line-charts.js' */
/** @import { Job, Result } from '../types.js' */

/** With fewer samples than this, a curve says nothing. */
const FEWEST_SAMPLES = 3;

/** @param {HTMLElement} view @param {AbortSignal} signal @param {string} id */
export async function showJob(view, signal, id) {
  const errors = box('stack');
  const { job, history } = await watch(view, await getJob(id, signal), errors, signal);
  const { result } = job;
  const again = element('a', { className: 'button', href: `#/new/${job.id}` }, 'Change and solve again');
  const heading = [pageHeading(jobName(job), ...downloadButtons(job, errors), again), byline(job), errors];
  if (result?.objective === undefined) {
    fill(view, ...heading, verdict(job), result && warningsNotice(result.warnings));
    return;
  }

  const request = await getRequest(id, signal);
  const schedule = new ScheduleView(job, request, await systemOf(request, signal), errors, signal);
  const intervals = await schedule.choose(0);
  fill(
    view,
    ...heading,
    resultFigures(result, intervals, job.intervalCount),
    verdict(job),
    warningsNotice(result.warnings),
    schedule.element,
    panel('Convergence against the bound', ...convergence(result, history, signal)),
  );
}

/** @param {Job} job */
const byline = job => box(
  'actions',
  statusBadge(job),
  hint(`Method ${job.method} · submitted ${localTime(job.createdAt)} · job ${job.id}`),
  ...job.tags.map(tag => badge('quiet', tag)),
);

/**
 * Shows a job until it ends. The service keeps no history of progress, so that is gathered here.
 * @param {HTMLElement} view @param {Job} job @param {HTMLElement} errors @param {AbortSignal} signal
 */
async function watch(view, job, errors, signal) {
  if (job.endedAt) return { job };

  /** @type {Sample[]} */
  const samples = [];
  const [began, state, history] = [performance.now(), box('stack'), progressChart(signal)];
  const curve = Object.assign(panel('Convergence against the bound', history.figure), { hidden: true });
  fill(view, pageHeading(jobName(job), cancelButton([job], errors)), errors, state, curve);
  await poll(async () => {
    job = await getJob(job.id, signal);
    if ((job.progress.bestCost ?? job.progress.lowerBound) !== undefined) samples.push({ ...job.progress, seconds: (performance.now() - began) / 1000 });
    fill(state, byline(job), progressFigures(job), progressBar(job));
    history.show(samples);
    curve.hidden = samples.length < FEWEST_SAMPLES;
    return job.endedAt !== undefined;
  }, signal);
  return { job, history: curve.hidden ? undefined : history.figure };
}

/** @param {Result} result @param {HTMLElement | undefined} history @param {AbortSignal} signal */
function convergence({ swarm, objective = 0, lowerBound, relativeGap }, history, signal) {
  if (!swarm?.convergence.length) return [history ?? gapTrack(objective, lowerBound), hint(
    lowerBound === undefined
      ? 'No bound is proven.'
      : `The optimum lies between the bound, ${twoDecimals(lowerBound)}, and this schedule, ${twoDecimals(objective)}. The gap is ${gap(relativeGap)}.`,
  )];

  return [
    swarmChart([{ label: 'Best run', stroke: colour('accent'), swarm }], { label: 'Lower bound', cost: lowerBound }, signal),
    hint(
      `Variant ${swarm.variant}: ${counted(swarm.runs.length, 'run')} of ${duration(swarm.meanRunMs)}, of which ${swarm.feasibleRuns} ended feasible. `
      + `Best ${twoDecimals(swarm.minCost)}, mean ${twoDecimals(swarm.meanCost)}, worst ${twoDecimals(swarm.maxCost)}, `
      + `deviation ${twoDecimals(swarm.stdDevCost)}.`,
    ),
  ];
}

/** The last hundredth of the cost, or more where the gap is wider. @param {number} objective @param {number | undefined} lowerBound */
function gapTrack(objective, lowerBound) {
  if (lowerBound === undefined) return undefined;

  const least = Math.min(objective - 0.01 * Math.max(1, Math.abs(objective)), 2 * lowerBound - objective);
  const drawn = track('The part of the cost that is proven unavoidable', least, objective, [
    { className: 'mark-limits', from: least, to: objective },
    { className: 'mark-level good', from: least, to: lowerBound },
    { className: 'mark-point', from: objective },
  ]);
  return box('stack', drawn, trackKey([['mark-level good', `Proven unavoidable, drawn from ${twoDecimals(least)}`], ['mark-point', 'This schedule']]));
}
