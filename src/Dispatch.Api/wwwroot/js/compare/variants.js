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

/** @param {JobRequest} request @returns {Promise<string>} The comparison's id. */
export async function startComparison(request) {
  const [random, seed] = crypto.getRandomValues(new Uint32Array(2));
  const id = random.toString(16).padStart(8, '0');
  const tags = [...(request.tags ?? []), comparisonTag(id)];
  const swarm = { ...request.solver, runs: request.solver?.runs ?? USUAL_RUNS, seed: request.solver?.seed ?? seed };

  // The swarms go first, since they refuse some requests that the exact method takes.
  for (let variant = 1; variant <= VARIANTS.length; variant++) {
    await submitJob({ ...request, solver: { ...swarm, variant }, tags: [...tags, variantTag(variant)] });
  }
  await submitJob({ ...request, solver: { method: 'exact', timeLimitSeconds: swarm.timeLimitSeconds }, tags });
  return id;
}
