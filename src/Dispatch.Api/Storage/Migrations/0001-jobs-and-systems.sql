-- Runs on SQLite and on PostgreSQL. Times are microseconds since 1970 in UTC. Binary documents are JSON in Brotli.

CREATE TABLE systems (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  -- A deleted system is hidden at once, and erased when the last job that uses it has gone.
  deleted_at BIGINT,
  summary TEXT NOT NULL,
  document $binary$ NOT NULL
);
CREATE INDEX systems_by_age ON systems (tenant, created_at, id) WHERE deleted_at IS NULL;
CREATE INDEX systems_deleted ON systems (deleted_at) WHERE deleted_at IS NOT NULL;

CREATE TABLE jobs (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  status TEXT NOT NULL,
  priority TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  started_at BIGINT,
  ended_at BIGINT,
  deadline BIGINT,
  labels TEXT NOT NULL,
  webhook_url TEXT,
  trace_parent TEXT,
  attempts INTEGER NOT NULL DEFAULT 0,
  -- The token of the run that holds the job, and when that run last gave a sign of life.
  lease TEXT NOT NULL DEFAULT '',
  heartbeat_at BIGINT NOT NULL DEFAULT 0,
  cancel_wanted BOOLEAN NOT NULL DEFAULT FALSE,
  draft_wanted BOOLEAN NOT NULL DEFAULT FALSE,
  fraction DOUBLE PRECISION NOT NULL DEFAULT 0,
  best_cost DOUBLE PRECISION,
  lower_bound DOUBLE PRECISION,
  outcome TEXT,
  error_code TEXT,
  error_message TEXT,
  -- The result without its intervals. It comes last, so that SQLite reads the other columns without passing over it.
  summary $binary$
);
CREATE INDEX jobs_by_age ON jobs (tenant, created_at, id);
CREATE INDEX jobs_by_status ON jobs (tenant, status, created_at, id);
CREATE INDEX jobs_live ON jobs (priority, tenant, created_at) WHERE ended_at IS NULL;
CREATE INDEX jobs_due ON jobs (deadline) WHERE ended_at IS NULL AND deadline IS NOT NULL;
CREATE INDEX jobs_ended ON jobs (ended_at) WHERE ended_at IS NOT NULL;

CREATE TABLE job_requests (
  job_id TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
  system_id TEXT REFERENCES systems,
  document $binary$ NOT NULL
);
CREATE INDEX job_requests_by_system ON job_requests (system_id) WHERE system_id IS NOT NULL;

CREATE TABLE idempotency_keys (
  tenant TEXT NOT NULL,
  idempotency_key TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  job_id TEXT NOT NULL UNIQUE REFERENCES jobs ON DELETE CASCADE,
  PRIMARY KEY (tenant, idempotency_key)
);

-- A tag is held as UTF-8 bytes, since PostgreSQL's text cannot take every character.
CREATE TABLE job_tags (
  job_id TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE,
  tag $binary$ NOT NULL,
  tenant TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  PRIMARY KEY (job_id, tag)
);
CREATE INDEX job_tags_by_age ON job_tags (tenant, tag, created_at, job_id);

-- A block holds the intervals from first_interval up to, but not including, end_interval, one on each line.
CREATE TABLE result_blocks (
  job_id TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE,
  first_interval INTEGER NOT NULL,
  end_interval INTEGER NOT NULL,
  document $binary$ NOT NULL,
  PRIMARY KEY (job_id, first_interval)
);

CREATE TABLE webhook_outbox (
  job_id TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
  attempts INTEGER NOT NULL DEFAULT 0,
  due_at BIGINT NOT NULL
);
CREATE INDEX webhook_outbox_due ON webhook_outbox (due_at);
