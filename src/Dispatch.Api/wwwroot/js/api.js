// @ts-check
// The routes of the public API. Paths are relative, so the console also works behind a proxy's prefix.
import { PATIENCE_MS, call, callForJson } from './http.js';
/** @import { Job, JobRequest, Page, PowerSystem, Result, SystemEntry } from './types.js' */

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

/** @param {JobRequest} request @returns {Promise<Job>} */
export const submitJob = request => post('v1/jobs', { headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(request) });

/** @param {string} id @returns {Promise<Job>} */
export const cancelJob = id => post(`${jobPath(id)}/cancel`);

/** The built-in systems, and the newest stored ones. @param {AbortSignal} signal @returns {Promise<Page<SystemEntry>>} */
export const listSystems = signal => callForJson('v1/systems?limit=1000', { signal });

/** @param {string} id @param {AbortSignal} signal @returns {Promise<SystemEntry & { system: PowerSystem }>} */
export const getSystem = (id, signal) => callForJson(systemPath(id), { signal }, PATIENCE_MS.work);

/** @param {File[]} files @param {Record<string, string>} options @returns {Promise<SystemEntry>} */
export function storeSystem(files, options) {
  const body = new FormData();
  files.forEach(file => body.append('file', file));
  return post(`v1/systems?${query(options)}`, { body });
}

/** @param {string} id */
export const deleteSystem = id => call(systemPath(id), { method: 'DELETE' });

/** @param {JobRequest} request @param {AbortSignal} signal */
export const systemOf = async (request, signal) => request.system ?? (await getSystem(request.systemId ?? '', signal)).system;
