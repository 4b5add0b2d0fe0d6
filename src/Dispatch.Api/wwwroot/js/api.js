// @ts-check
// The routes of the public API. Paths are relative, so the console also works behind a proxy's prefix.
import { PATIENCE_MS, call, callForJson } from './http.js';
/** @import { Imported, Job, JobRequest, Page, PowerSystem, Result, SystemEntry } from './types.js' */

/** @param {string} id */
const jobPath = id => `v1/jobs/${encodeURIComponent(id)}`;

/** @param {string} id */
const systemPath = id => `v1/systems/${encodeURIComponent(id)}`;

/** @param {Record<string, string>} parameters Those that are empty are left out. */
export const query = parameters => new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));

/** @param {Page<unknown>} page @returns {string} Empty on the last page. */
export const nextCursor = page => new URL(page.nextLink ?? '/', location.href).searchParams.get('cursor') ?? '';

/** @param {string} path @param {RequestInit} options */
const post = (path, options = {}) => callForJson(path, { ...options, method: 'POST' }, PATIENCE_MS.work);

/** @param {Record<string, string>} filters @param {AbortSignal} signal @returns {Promise<Page<Job>>} */
export const listJobs = (filters, signal) => callForJson(`v1/jobs?${query(filters)}`, { signal });

/** @param {string} id @param {AbortSignal} signal @returns {Promise<Job>} */
export const getJob = (id, signal) => callForJson(jobPath(id), { signal });

/** @param {string} id @param {AbortSignal} signal @returns {Promise<JobRequest>} */
export const getRequest = (id, signal) => callForJson(`${jobPath(id)}/request`, { signal }, PATIENCE_MS.work);

/** @param {string} id @param {number} from @param {number} count @param {AbortSignal} signal @returns {Promise<Result>} */
export const getResult = (id, from, count, signal) =>
  callForJson(`${jobPath(id)}/result?from=${from}&count=${count}`, { signal }, PATIENCE_MS.work);

/** @param {string} id @param {string} part Such as result?format=csv. */
export const getJobFile = (id, part) => call(`${jobPath(id)}/${part}`, {}, PATIENCE_MS.work);

/** @param {JobRequest} request @param {string} idempotencyKey @returns {Promise<Job>} */
export const submitJob = (request, idempotencyKey) =>
  post('v1/jobs', { headers: { 'Content-Type': 'application/json', 'Idempotency-Key': idempotencyKey }, body: JSON.stringify(request) });

/** @param {string} id @returns {Promise<Job>} */
export const cancelJob = id => post(`${jobPath(id)}/cancel`);

/** The built-in systems, and then the stored ones from the newest. @param {AbortSignal} signal */
export async function listSystems(signal) {
  /** @type {SystemEntry[]} */
  const entries = [];
  let cursor = '';
  do {
    const page = await callForJson(`v1/systems?${query({ limit: '1000', cursor })}`, { signal });
    entries.push(...page.items);
    cursor = nextCursor(page);
  } while (cursor);
  return entries;
}

/** @param {string} id @param {AbortSignal} signal @returns {Promise<SystemEntry & { system: PowerSystem }>} */
export const getSystem = (id, signal) => callForJson(systemPath(id), { signal }, PATIENCE_MS.work);

/** @param {File[]} files */
function formOf(files) {
  const form = new FormData();
  files.forEach(file => form.append('file', file));
  return form;
}

/**
 * @param {File[]} files One of which holds a system.
 * @param {URLSearchParams} options
 * @param {AbortSignal} signal
 * @returns {Promise<Imported>}
 */
export const importFiles = (files, options, signal) => post(`v1/imports?${options}`, { body: formOf(files), signal });

/** @param {File[]} files @returns {Promise<SystemEntry>} */
export const storeSystem = files => post('v1/systems', { body: formOf(files) });

/** @param {string} id */
export const deleteSystem = id => call(systemPath(id), { method: 'DELETE' });

/** @param {JobRequest} request @param {AbortSignal} signal */
export const systemOf = async (request, signal) => request.system ?? (await getSystem(request.systemId ?? '', signal)).system;
