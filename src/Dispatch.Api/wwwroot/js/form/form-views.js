// @ts-check
import { getRequest, listSystems, submitJob } from '../api.js';
import { comparisonOf, startComparison } from '../compare/variants.js';
import { fill, hint, pageHeading } from '../dom.js';
import { JobForm } from './job-form.js';

/** @param {HTMLElement} view @param {AbortSignal} signal @param {string} earlierId A job to start from, or empty. */
export async function showNewJob(view, signal, earlierId) {
  const [systems, earlier] = await Promise.all([listSystems(signal), earlierId ? getRequest(earlierId, signal) : undefined]);
  const form = new JobForm(
    systems.items,
    { label: 'Solve', comparing: false, submit: async request => `#/jobs/${(await submitJob(request)).id}` },
    signal,
  );

  // A trial by hand must not call the webhook of the system that sent the earlier job, nor inherit a deadline that has passed.
  const tags = earlier?.tags?.filter(tag => !comparisonOf(tag));
  if (earlier) form.picker.chooseRequest({ ...earlier, tags, deadline: undefined, webhookUrl: undefined });
  else form.picker.chooseListed();
  await form.picker.choice;
  if (!signal.aborted) fill(view, pageHeading('New job'), form.element);
}

/** @param {HTMLElement} view @param {AbortSignal} signal */
export async function showCompareForm(view, signal) {
  const form = new JobForm(
    (await listSystems(signal)).items,
    { label: 'Compare the eight variants', comparing: true, submit: async request => `#/compare/${await startComparison(request)}` },
    signal,
  );
  form.picker.chooseListed();
  await form.picker.choice;
  if (signal.aborted) return;

  fill(
    view,
    pageHeading('Compare the swarm variants'),
    hint('Runs the eight particle swarms of Coelho and Lee on one system, and the exact method beside them to prove the optimum.'),
    form.element,
  );
}
