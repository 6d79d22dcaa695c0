-- A job's labels, as a JSON object, or null if it has none. They never change.
ALTER TABLE jobs ADD COLUMN labels TEXT;
ALTER TABLE jobs ADD COLUMN unserved_mwh REAL;

CREATE INDEX jobs_by_name ON jobs (name, id) WHERE name IS NOT NULL;
CREATE INDEX jobs_by_creation ON jobs (created_at);

-- The same labels, a row each, to find jobs by.
CREATE TABLE job_labels (
    job   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    key   TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (job, key)
) STRICT, WITHOUT ROWID;

CREATE INDEX job_labels_by_value ON job_labels (key, value, job);

CREATE TRIGGER index_labels AFTER INSERT ON jobs WHEN NEW.labels IS NOT NULL
BEGIN
    INSERT INTO job_labels SELECT NEW.id, key, value FROM json_each(NEW.labels);
END;

-- The webhooks that nodes have in their settings, each by a digest of its URL.
CREATE TABLE webhooks (
    id      TEXT NOT NULL PRIMARY KEY,
    seen_at INTEGER NOT NULL
) STRICT;

-- The ends of jobs that a webhook has yet to hear of. Each has a copy of its job, which may be removed meanwhile.
CREATE TABLE deliveries (
    webhook     TEXT NOT NULL REFERENCES webhooks (id) ON DELETE CASCADE,
    tries       INTEGER NOT NULL,
    due_at      INTEGER NOT NULL,
    id          TEXT NOT NULL,
    kind        TEXT NOT NULL,
    name        TEXT,
    labels      TEXT,
    status      TEXT NOT NULL,
    outcome     TEXT,
    progress    REAL NOT NULL,
    attempts    INTEGER NOT NULL,
    created_at  INTEGER NOT NULL,
    started_at  INTEGER,
    finished_at INTEGER NOT NULL,
    error       TEXT,
    unserved_mwh REAL,
    PRIMARY KEY (webhook, id)
) STRICT;

CREATE INDEX deliveries_due ON deliveries (webhook, due_at);

-- In the job's own commit, so that no end is stored without its deliveries.
CREATE TRIGGER queue_deliveries AFTER UPDATE OF finished_at ON jobs
WHEN OLD.finished_at IS NULL AND NEW.finished_at IS NOT NULL
BEGIN
    INSERT INTO deliveries
    SELECT webhooks.id, 0, NEW.finished_at, NEW.id, NEW.kind, NEW.name, NEW.labels, NEW.status, NEW.outcome,
           NEW.progress, NEW.attempts, NEW.created_at, NEW.started_at, NEW.finished_at, NEW.error, NEW.unserved_mwh
    FROM webhooks;
END;
