// @ts-check
// What a page of the list leaves out: whether a schedule breaks a constraint, and what became of a job whose row has outstayed the page.
import { getJob } from '../api.js';
import { hasStatus } from '../http.js';
/** @import { Job } from '../types.js' */

const LOOK_UPS_PER_REFRESH = 25;

export class JobDetails {
  /** @type {Map<string, Job>} */
  #found = new Map();

  /** The most that is known of each job. @param {Job[]} shown @param {Job[]} listed */
  latest(shown, listed) {
    return shown.map(job => {
      const found = this.#found.get(job.id);
      return found?.endedAt ? found : listed.find(other => other.id === job.id) ?? found ?? job;
    });
  }

  /** @param {Job[]} shown @param {Job[]} listed @param {AbortSignal} signal */
  async lookUp(shown, listed, signal) {
    const ids = new Set(shown.map(job => job.id));
    this.#found = new Map([...this.#found].filter(([id]) => ids.has(id)));

    const unread = shown.filter(job => ['optimal', 'feasible'].includes(job.outcome ?? '') && !this.#found.get(job.id)?.endedAt);
    const unlisted = shown.filter(job => !job.endedAt && !listed.some(other => other.id === job.id));
    await Promise.all([...unread, ...unlisted].slice(0, LOOK_UPS_PER_REFRESH).map(async job => {
      // A job that has been erased meanwhile stays as it was last seen.
      const found = await getJob(job.id, signal).catch(error => (hasStatus(error, 404) ? job : Promise.reject(error)));
      this.#found.set(job.id, found);
    }));
  }
}
