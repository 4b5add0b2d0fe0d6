// @ts-check
import { cancelJob } from '../api.js';
import { comparisonOf } from '../compare/variants.js';
import { button, element } from '../dom.js';
import { words } from '../format.js';
import { violationLabels } from '../result/violations.js';
import { attempt, badge } from './notices.js';
/** @import { Job } from '../types.js' */
/** @import { Tone } from './notices.js' */

/** The API may add states, and those are shown in grey. @type {Record<string, Tone | undefined>} */
const TONES = { running: 'busy', optimal: 'good', feasible: 'caution', infeasible: 'bad', noSolution: 'bad', failed: 'bad' };

/**
 * A job that succeeded may still be infeasible, so its outcome is shown in place of its status. An optimal one may still shed load,
 * so it is green only once its result has been seen to break nothing.
 * @param {Job} job
 */
export function statusBadge(job) {
  const state = job.status === 'succeeded' ? job.outcome ?? job.status : job.status;
  const broken = violationLabels(job.result);
  if (job.status === 'succeeded' && broken.length > 0) {
    return Object.assign(badge('bad', broken[0]), { title: `${state} at penalty prices: ${broken.join(', ')}` });
  }

  return badge(state === 'optimal' && !job.result ? 'quiet' : TONES[state] ?? 'quiet', words(state));
}

/** A comparison's tag leads back to it. @param {string} tag */
export function tagBadge(tag) {
  const comparison = comparisonOf(tag);
  return badge('quiet', comparison ? element('a', { href: `#/compare/${comparison}` }, tag) : tag);
}

/** @param {Job} job */
export const jobName = job => job.systemName || job.systemId || 'Unnamed system';

/** @param {Job} job */
export const progressBar = job => element('progress', { max: 1, value: job.progress.fraction, ariaLabel: 'Progress' });

/** @param {Job} job */
export function gapOf({ progress: { bestCost, lowerBound } }) {
  return bestCost === undefined || lowerBound === undefined
    ? undefined
    : Math.max(0, bestCost - lowerBound) / Math.max(1, Math.abs(bestCost));
}

/** @param {Job[]} jobs @param {HTMLElement} errors Where a refusal is shown. @param {Partial<HTMLButtonElement>} properties */
export const cancelButton = (jobs, errors, properties = {}) =>
  button('Cancel', () => attempt(errors, () => Promise.all(jobs.map(job => cancelJob(job.id)))), properties);
