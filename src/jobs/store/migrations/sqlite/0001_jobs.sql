-- Times are milliseconds since 1970, by the database's clock. Requests, results and cascades are JSON in zstd.

CREATE TABLE jobs (
    id              TEXT NOT NULL PRIMARY KEY,
    kind            TEXT NOT NULL,
    status          TEXT NOT NULL,
    lane            INTEGER NOT NULL,
    name            TEXT,
    outcome         TEXT,
    error           TEXT,
    progress        REAL NOT NULL DEFAULT 0,
    attempts        INTEGER NOT NULL DEFAULT 0,
    created_at      INTEGER NOT NULL,
    started_at      INTEGER,
    finished_at     INTEGER,
    lease           TEXT,
    lease_ends_at   INTEGER,
    idempotency_key TEXT,
    fingerprint     BLOB,
    size_limits     TEXT NOT NULL,
    -- Last, so that a poll reads none of their pages.
    request         BLOB NOT NULL,
    result          BLOB
) STRICT;

CREATE INDEX jobs_by_status ON jobs (status, id);
CREATE INDEX jobs_by_kind ON jobs (kind, id);
CREATE INDEX jobs_queued ON jobs (status, lane, id) WHERE status = 'queued';
CREATE INDEX jobs_by_age ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

CREATE TABLE cascades (
    name       TEXT NOT NULL PRIMARY KEY,
    revision   INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    body       BLOB NOT NULL
) STRICT;

-- One row, which the readiness check writes to.
CREATE TABLE probe (
    written_at INTEGER NOT NULL,
    ballast    BLOB
) STRICT;

INSERT INTO probe (written_at) VALUES (0);
