-- These columns lie behind the summary, where SQLite is slow to reach them. Only the queue reads them, of jobs that have none.

-- The process that runs the job, by which jobs that died together are known.
ALTER TABLE jobs ADD COLUMN worker TEXT NOT NULL DEFAULT '';
-- How often a worker has died while this was its only job.
ALTER TABLE jobs ADD COLUMN lone_deaths INTEGER NOT NULL DEFAULT 0;
-- What the solve is estimated to need; 0 for a job of format 1.
ALTER TABLE jobs ADD COLUMN memory_bytes BIGINT NOT NULL DEFAULT 0;

-- Each tenant's line. The priorities Low, Normal and Urgent are in the order of the alphabet.
CREATE INDEX jobs_waiting ON jobs (tenant, priority DESC, created_at) WHERE started_at IS NULL AND ended_at IS NULL;
CREATE INDEX jobs_running ON jobs (worker) WHERE started_at IS NOT NULL AND ended_at IS NULL;
CREATE INDEX jobs_by_outcome ON jobs (tenant, outcome, created_at, id) WHERE outcome IS NOT NULL;

-- The readiness check writes a row here, and erases it.
CREATE TABLE write_probes (
  id TEXT PRIMARY KEY,
  filler $binary$ NOT NULL
);
