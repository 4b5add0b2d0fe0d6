// @ts-check
// What came of a job, in words, and the figures that an operator looks for first.
import { element } from '../dom.js';
import { bound, counted, duration, gap, span, sum, twoDecimals, whole } from '../format.js';
import { gapOf } from '../parts/job-status.js';
import { notice, placed } from '../parts/notices.js';
/** @import { Finding, Interval, Job, Result } from '../types.js' */

/** @type {Record<string, string | undefined>} */
const STOPS = {
  timeLimit: 'The time limit stopped the search.',
  cancel: 'The job was canceled.',
};

/** @param {Job} job One that has ended. */
export function verdict({ result, error, intervalCount }) {
  if (error) return notice('bad', 'The job failed.', error.message);
  if (!result) return notice('quiet', 'No schedule.', 'The job was canceled before it began.');

  const item = (/** @type {Finding} */ finding) => placed(intervalCount > 1 ? `interval ${finding.interval}` : '', finding.message);
  const stop = STOPS[result.stoppedBy ?? ''] ?? '';
  if (result.outcome === 'infeasible') return notice('bad', 'Infeasible.', 'No schedule can meet this request.', result.diagnosis.map(item));
  if (result.objective === undefined) return notice('bad', 'No schedule.', `None was found, and none was ruled out. ${stop}`);

  const proof = result.lowerBound === undefined
    ? 'How far it is from the optimum is not proven.'
    : `No schedule can cost less than ${bound(result.lowerBound)}${result.objective === result.totalCost ? '' : ' with all charges'}.`;
  if (result.violations.length > 0) {
    return notice('caution', 'Constraints are broken, at the prices that the request set.', `${proof} ${stop}`, result.violations.map(item));
  }

  const [tone, title] = result.outcome === 'optimal' ? /** @type {const} */ (['good', 'Optimal.']) : /** @type {const} */ (['caution', 'Feasible.']);
  return notice(tone, title, `The schedule has been checked against every constraint. ${proof} ${stop}`);
}

/** @param {Result} result @param {Interval[]} intervals Those that are loaded, which may be the first of many. @param {number} intervalCount */
export function resultFigures(result, intervals, intervalCount) {
  const prices = intervals.flatMap(interval => interval.pricePerMwh ?? []);
  const scope = intervals.length < intervalCount ? `, first ${whole(intervals.length)} of ${whole(intervalCount)}` : '';
  const demandMw = intervals.map(interval => interval.demandMw);
  const lossPercent = 100 * sum(intervals.map(interval => interval.lossesMw)) / sum(demandMw);
  return figures([
    ['Total cost', twoDecimals(result.totalCost), `over ${counted(intervalCount, 'interval')}`],
    ...(result.objective === result.totalCost ? [] : [['Objective', twoDecimals(result.objective), 'with all charges']]),
    ['Losses', twoDecimals(result.totalLossesMwh), lossPercent > 0 && !scope ? `MWh, ${twoDecimals(lossPercent)}% of demand` : 'MWh'],
    ['Price', span(prices, twoDecimals), prices.length > 0 ? `per MWh${scope}` : 'no single price'],
    ['Gap', gap(result.relativeGap), result.relativeGap === undefined ? 'no bound is proven' : 'proven, at most'],
    ['Demand', span(demandMw, demandMw.length > 1 ? whole : twoDecimals), `MW${scope}`],
    ['Solved in', duration(result.solveMs), 'check included'],
    ...Object.entries(result.emissions ?? {}).map(([name, { totalMass }]) => [name, twoDecimals(totalMass), 'emitted']),
  ]);
}

/** @param {Job} job One that is queued or running. */
export const progressFigures = job => figures([
  ['Best so far', twoDecimals(job.progress.bestCost), 'kept if the job is canceled'],
  ['Lower bound', bound(job.progress.lowerBound), 'proven'],
  ['Gap', gap(gapOf(job)), 'proven, at most'],
  ['Progress', `${whole(100 * job.progress.fraction)}%`, 'of its work or its time limit'],
]);

/** @param {string[][]} entries Each a name, a value and a remark. */
const figures = entries => element('dl', { className: 'figures' }, ...entries.map(([name, value, remark]) =>
  element('div', {}, element('dt', {}, name), element('dd', { className: 'value' }, value), element('dd', { className: 'hint' }, remark))));
