// @ts-check
// The public API. Paths are relative, so the console also works behind a proxy's prefix.
/** @import { Fault, Job, JobRequest, Page, PowerSystem, Result, SystemEntry } from './types.js' */

const KEY_ITEM = 'dispatch.apiKey';

/** Raises connected, disconnected and unauthorized as calls end. */
export const connection = new EventTarget();

export class ApiError extends Error {
  /** @param {number} status 0 where the service did not answer. @param {string} detail @param {Fault[]} faults */
  constructor(status, detail, faults = []) {
    super(detail);
    this.status = status;
    this.faults = faults.length > 0 ? faults : [{ pointer: '', detail }];
  }

  get isPassing() {
    return this.status === 0 || this.status === 429 || this.status >= 502;
  }
}

/** @param {unknown} error @returns {Fault[]} */
export const faultsOf = error => (error instanceof ApiError ? error.faults : [{ pointer: '', detail: String(error) }]);

export const hasKey = () => sessionStorage.getItem(KEY_ITEM) !== null;

/** @param {string} key Empty to forget it. */
export const setKey = key => (key ? sessionStorage.setItem(KEY_ITEM, key) : sessionStorage.removeItem(KEY_ITEM));

/** @param {string} path @param {RequestInit} options */
async function call(path, options = {}) {
  const headers = new Headers(options.headers);
  if (hasKey()) headers.set('Authorization', `Bearer ${sessionStorage.getItem(KEY_ITEM)}`);

  const response = await fetch(path, { ...options, headers }).catch(() => undefined);
  options.signal?.throwIfAborted();
  const isAway = !response || response.status >= 502;
  connection.dispatchEvent(new Event(isAway ? 'disconnected' : response.status === 401 ? 'unauthorized' : 'connected'));
  if (!response) throw new ApiError(0, 'The service does not answer.');
  if (response.ok) return response;

  const problem = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

/** @param {string} path @param {RequestInit} [options] */
const json = async (path, options) => (await call(path, options)).json();

/** @param {string} id */
const jobPath = id => `v1/jobs/${encodeURIComponent(id)}`;

/** @param {string} id */
const systemPath = id => `v1/systems/${encodeURIComponent(id)}`;

/** @param {Record<string, string>} parameters Those that are empty are left out. */
const query = parameters => new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));

/** @param {Record<string, string>} filters @param {AbortSignal} signal @returns {Promise<Page<Job>>} */
export const listJobs = (filters, signal) => json(`v1/jobs?${query(filters)}`, { signal });

/** @param {string} id @param {AbortSignal} signal @returns {Promise<Job>} */
export const getJob = (id, signal) => json(jobPath(id), { signal });

/** @param {string} id @param {AbortSignal} signal @returns {Promise<JobRequest>} */
export const getRequest = (id, signal) => json(`${jobPath(id)}/request`, { signal });

/** @param {string} id @param {number} from @param {number} count @param {AbortSignal} signal @returns {Promise<Result>} */
export const getResult = (id, from, count, signal) => json(`${jobPath(id)}/result?from=${from}&count=${count}`, { signal });

/** @param {string} id @param {string} part Such as result?format=csv. */
export const getJobFile = async (id, part) => (await call(`${jobPath(id)}/${part}`)).blob();

/** @param {JobRequest} request @returns {Promise<Job>} */
export const submitJob = request =>
  json('v1/jobs', { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(request) });

/** @param {string} id @returns {Promise<Job>} */
export const cancelJob = id => json(`${jobPath(id)}/cancel`, { method: 'POST' });

/** The built-in systems, and the newest stored ones. @param {AbortSignal} signal @returns {Promise<Page<SystemEntry>>} */
export const listSystems = signal => json('v1/systems?limit=1000', { signal });

/** @param {string} id @param {AbortSignal} signal @returns {Promise<SystemEntry & { system: PowerSystem }>} */
export const getSystem = (id, signal) => json(systemPath(id), { signal });

/** @param {File[]} files @param {Record<string, string>} options @returns {Promise<SystemEntry>} */
export function storeSystem(files, options) {
  const body = new FormData();
  files.forEach(file => body.append('file', file));
  return json(`v1/systems?${query(options)}`, { method: 'POST', body });
}

/** @param {string} id */
export const deleteSystem = id => call(systemPath(id), { method: 'DELETE' });

/** @param {JobRequest} request @param {AbortSignal} signal */
export const systemOf = async (request, signal) => request.system ?? (await getSystem(request.systemId ?? '', signal)).system;
