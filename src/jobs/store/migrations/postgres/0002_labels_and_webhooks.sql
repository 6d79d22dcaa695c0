-- A job's labels, as a JSON object, or null if it has none. They never change.
ALTER TABLE jobs ADD COLUMN labels text;
ALTER TABLE jobs ADD COLUMN unserved_mwh double precision;

CREATE INDEX jobs_by_name ON jobs (name, id) WHERE name IS NOT NULL;
CREATE INDEX jobs_by_creation ON jobs (created_at);

-- The same labels, a row each, to find jobs by.
CREATE TABLE job_labels (
    job   text COLLATE "C" NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    key   text COLLATE "C" NOT NULL,
    value text COLLATE "C" NOT NULL,
    PRIMARY KEY (job, key)
);

CREATE INDEX job_labels_by_value ON job_labels (key, value, job);

CREATE FUNCTION index_labels() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO job_labels SELECT NEW.id, key, value FROM json_each_text(NEW.labels::json);
    RETURN NULL;
END
$$;

CREATE TRIGGER index_labels AFTER INSERT ON jobs
    FOR EACH ROW WHEN (NEW.labels IS NOT NULL) EXECUTE FUNCTION index_labels();

-- The webhooks that nodes have in their settings, each by a digest of its URL.
CREATE TABLE webhooks (
    id      text COLLATE "C" PRIMARY KEY,
    seen_at bigint NOT NULL
);

-- The ends of jobs that a webhook has yet to hear of. Each has a copy of its job, which may be removed meanwhile.
CREATE TABLE deliveries (
    webhook     text COLLATE "C" NOT NULL REFERENCES webhooks (id) ON DELETE CASCADE,
    tries       bigint NOT NULL,
    due_at      bigint NOT NULL,
    id          text COLLATE "C" NOT NULL,
    kind        text NOT NULL,
    name        text,
    labels      text,
    status      text NOT NULL,
    outcome     text,
    progress    double precision NOT NULL,
    attempts    bigint NOT NULL,
    created_at  bigint NOT NULL,
    started_at  bigint,
    finished_at bigint NOT NULL,
    error       text,
    unserved_mwh double precision,
    PRIMARY KEY (webhook, id)
);

CREATE INDEX deliveries_due ON deliveries (webhook, due_at);

CREATE FUNCTION queue_deliveries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO deliveries
    SELECT webhooks.id, 0, NEW.finished_at, NEW.id, NEW.kind, NEW.name, NEW.labels, NEW.status, NEW.outcome,
           NEW.progress, NEW.attempts, NEW.created_at, NEW.started_at, NEW.finished_at, NEW.error, NEW.unserved_mwh
    FROM webhooks;
    RETURN NULL;
END
$$;

-- In the job's own commit, so that no end is stored without its deliveries.
CREATE TRIGGER queue_deliveries AFTER UPDATE OF finished_at ON jobs
    FOR EACH ROW WHEN (OLD.finished_at IS NULL AND NEW.finished_at IS NOT NULL) EXECUTE FUNCTION queue_deliveries();
