// @ts-check
// A comparison is nine ordinary jobs that share a tag, so it can be opened again from its address.
import { submitJob } from '../api.js';
/** @import { JobRequest } from '../types.js' */

/** How variants 1 to 8 draw their cognitive and their social factor. */
export const VARIANTS = [
  'uniform, uniform', 'Gaussian, uniform', 'uniform, Gaussian', 'Gaussian, Gaussian',
  'uniform, chaotic', 'chaotic, uniform', 'Gaussian, chaotic', 'chaotic, Gaussian',
];

/** As many as the paper's statistics rest on. */
const USUAL_RUNS = 50;

/** @param {number} variant */
export const variantTag = variant => `variant-${variant}`;

/** @param {string} id */
export const comparisonTag = id => `compare-${id}`;

/** @param {string} tag @returns {string | undefined} The id of the comparison that it stands for. */
export const comparisonOf = tag => /^compare-([0-9a-f]{8})$/.exec(tag)?.[1];

/**
 * All follows from the key, so a second try with it makes only the jobs that the first did not.
 * @param {JobRequest} request
 * @param {string} key Random hexadecimal digits, at least 16.
 * @returns {Promise<string>} The comparison's id.
 */
export async function startComparison(request, key) {
  const id = key.slice(0, 8);
  const seed = request.solver?.seed ?? Number.parseInt(key.slice(8, 16), 16);
  const tags = [...(request.tags ?? []), comparisonTag(id)];
  const swarm = { ...request.solver, runs: request.solver?.runs ?? USUAL_RUNS, seed };

  // The swarms go first, since they refuse some requests that the exact method takes.
  for (let variant = 1; variant <= VARIANTS.length; variant++) {
    await submitJob({ ...request, solver: { ...swarm, variant }, tags: [...tags, variantTag(variant)] }, `${key}-${variant}`);
  }
  await submitJob({ ...request, solver: { method: 'exact', timeLimitSeconds: swarm.timeLimitSeconds }, tags }, `${key}-exact`);
  return id;
}
