-- Times are milliseconds since 1970, by the database's clock. Requests, results and cascades are JSON in zstd.

CREATE TABLE jobs (
    id              text COLLATE "C" PRIMARY KEY,
    kind            text NOT NULL,
    status          text NOT NULL,
    lane            bigint NOT NULL,
    name            text,
    outcome         text,
    error           text,
    progress        double precision NOT NULL DEFAULT 0,
    attempts        bigint NOT NULL DEFAULT 0,
    created_at      bigint NOT NULL,
    started_at      bigint,
    finished_at     bigint,
    lease           text,
    lease_ends_at   bigint,
    idempotency_key text,
    fingerprint     bytea,
    size_limits     text NOT NULL,
    request         bytea NOT NULL,
    result          bytea
-- Claims slow down as dead rows gather at the head of the queue, however large the table is.
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);

-- They are compressed already.
ALTER TABLE jobs ALTER request SET STORAGE EXTERNAL, ALTER result SET STORAGE EXTERNAL;

CREATE INDEX jobs_by_status ON jobs (status, id);
CREATE INDEX jobs_by_kind ON jobs (kind, id);
CREATE INDEX jobs_queued ON jobs (lane, id) WHERE status = 'queued';
CREATE INDEX jobs_by_age ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

-- Tells every node when a job joins the queue or ends.
CREATE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('forebay', CASE NEW.status WHEN 'queued' THEN 'queued ' || NEW.lane ELSE 'ended ' || NEW.id END);
    RETURN NULL;
END
$$;

CREATE TRIGGER announce AFTER INSERT OR UPDATE OF status ON jobs
    FOR EACH ROW WHEN (NEW.status <> 'running') EXECUTE FUNCTION announce_job();

CREATE TABLE cascades (
    name       text COLLATE "C" PRIMARY KEY,
    revision   bigint NOT NULL,
    updated_at bigint NOT NULL,
    body       bytea NOT NULL
);

-- One row, which the readiness check writes to.
CREATE TABLE probe (
    written_at bigint NOT NULL,
    ballast    bytea
);

INSERT INTO probe (written_at) VALUES (0);
