SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.announce_job() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    PERFORM pg_notify('forebay', CASE NEW.status WHEN 'queued' THEN 'queued ' || NEW.lane ELSE 'ended ' || NEW.id END);
    RETURN NULL;
END
$$;
CREATE FUNCTION public.index_labels() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    INSERT INTO job_labels SELECT NEW.id, key, value FROM json_each_text(NEW.labels::json);
    RETURN NULL;
END
$$;
CREATE FUNCTION public.queue_deliveries() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    INSERT INTO deliveries
    SELECT webhooks.id, 0, NEW.finished_at, NEW.id, NEW.kind, NEW.name, NEW.labels, NEW.status, NEW.outcome,
           NEW.progress, NEW.attempts, NEW.created_at, NEW.started_at, NEW.finished_at, NEW.error, NEW.unserved_mwh
    FROM webhooks;
    RETURN NULL;
END
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE TABLE public.cascades (
    name text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    updated_at bigint NOT NULL,
    body bytea NOT NULL
);
CREATE TABLE public.deliveries (
    webhook text NOT NULL COLLATE pg_catalog."C",
    tries bigint NOT NULL,
    due_at bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    name text,
    labels text,
    status text NOT NULL,
    outcome text,
    progress double precision NOT NULL,
    attempts bigint NOT NULL,
    created_at bigint NOT NULL,
    started_at bigint,
    finished_at bigint NOT NULL,
    error text,
    unserved_mwh double precision
);
CREATE TABLE public.job_labels (
    job text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.jobs (
    id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    status text NOT NULL,
    lane bigint NOT NULL,
    name text,
    outcome text,
    error text,
    progress double precision DEFAULT 0 NOT NULL,
    attempts bigint DEFAULT 0 NOT NULL,
    created_at bigint NOT NULL,
    started_at bigint,
    finished_at bigint,
    lease text,
    lease_ends_at bigint,
    idempotency_key text,
    fingerprint bytea,
    size_limits text NOT NULL,
    request bytea NOT NULL,
    result bytea,
    labels text,
    unserved_mwh double precision
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000');
ALTER TABLE ONLY public.jobs ALTER COLUMN request SET STORAGE EXTERNAL;
ALTER TABLE ONLY public.jobs ALTER COLUMN result SET STORAGE EXTERNAL;
CREATE TABLE public.probe (
    written_at bigint NOT NULL,
    ballast bytea
);
CREATE TABLE public.webhooks (
    id text NOT NULL COLLATE pg_catalog."C",
    seen_at bigint NOT NULL
);
COPY public._sqlx_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	jobs	2026-12-24 21:46:59.352659+00	t	\\x1105281a1e24825fd77dee26fd205c51a0aa8f857beb894f097c23dae22fcc1325950eda1d11757894370c0746688995	71903751
2	labels and webhooks	2026-12-24 21:46:59.428621+00	t	\\x8cef59a5d8644a6c74e775fdb3b1ddc14b032689b166f7353710467ec632111ed2e5231a136c13758205cc6957690101	56085177
\.
COPY public.cascades (name, revision, updated_at, body) FROM stdin;
pond	2	1798148819606	\\x28b52ffd20c335040002c81a1d6035d601086e66d064f77237a309d7a20cb00517d3015caa800400705cf398c75425f67da61afbe6252a0aadc4ec4795d817cd10b792bcc508e83e40396eaa2108ffe8602f8b466c888929d9960af64ca3c8cc83082035fc7eb53785bd3cb894c09f2ff708df7327f726080040d80050d2827a612883dbd08696c244cd01a2c32403
\.
COPY public.deliveries (webhook, tries, due_at, id, kind, name, labels, status, outcome, progress, attempts, created_at, started_at, finished_at, error, unserved_mwh) FROM stdin;
bZ/q46gP0PS/eRZz79UdXAnc	1	1798148825285	01a2aa05-9d3d-75e2-961c-09c6ef56dc96	dispatch	Pond	{"day":"03"}	cancelled	\N	0	0	1798148824385	\N	1798148824405	\N	\N
\.
COPY public.job_labels (job, key, value) FROM stdin;
01a2aa05-8a9d-707a-ab41-b16de28c5433	day	02
01a2aa05-8a9d-707a-ab41-b16de28c5433	river	Iguaçu
01a2aa05-9d3d-75e2-961c-09c6ef56dc96	day	03
\.
COPY public.jobs (id, kind, status, lane, name, outcome, error, progress, attempts, created_at, started_at, finished_at, lease, lease_ends_at, idempotency_key, fingerprint, size_limits, request, result, labels, unserved_mwh) FROM stdin;
01a2aa05-8a9d-707a-ab41-b16de28c5433	dispatch	succeeded	0	Pond	optimal	\N	1	1	1798148819618	1798148819633	1798148819653	\N	1798148822633	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_model_mb":16000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd603100f50500220c251e6067ab0304a316f17f4f9e681b9444121e081598b4c2c247100d2808a2b8dd6d14cb63caada729d23ef6a857e0224e9e7a769b82463ddba52cb79e861e22acc0671ffad02ddb18f48d1309029db47c3c8d29f484761c6e08f6128681d11720c70b2da5f86900f490d00e0f247b20b89229e89776125e1e7208b621d7a7f528a0878a5b863c9fdc0bb89edbba473da74570d1630e00441000b541ae76f510f2de3338609a00180640490bea85a10c6e431b5a0a133507a00e530f	\\x28b52ffd60a906051700166c7a205067ac0341cc11e0fe97d45b5ba43c2c5ba3aa1a287e28f05b22f04c66664c0d6e0071007100cc5c30525837a0c31a424f1e960b7ecf3df4bb0c565187524a9152619d1a90b5613687a1aef92e5c705a2e3815d61190cd46c8e7fb26cae7eb8d7ba2b04e6b6ceff9f2609d7685a283ece94abf0dcdbafe1ae36881f37c5f9946d05f6fa4531b7eff1a74f5915f6f28990ac92702119200df236125ad7f4fd0e0d79be8069e58ef83ab4c0b00c86f54a77c08fa309b4648cea6c0e9e75a9d10d39ea44d93ef8975d89516d0ef5258a7ed66d7da00be4bb4200733732a780746626655f0ec8735f4da81cdae0dc16ac7ef32403651cccc05a214d6216b5a3bdf45419055082a4dd05ecf6f14399b2849f25a95f5bb44890784442994a11c04fca62341122eb8e9e800265439add7d8cc6c0efd72c14abada66c7367c9574b03eb8c7626bf88d944a9c626b7810d4a134b1a36e1a431bf345544a0a751829ad3b08c822423eb15e67ab94bde66aec9a582f30cc8efd8d9a5194200633650d5dfd1aeb35429261cf1b30ea189cf33d17a9485f8fd2d1d9873e3c4959d38d640cd1c5d9104fbac3378a58a5ed79c0378a9e585d5d74df68210c9452d4b1c9201c09922c84815a35380aa5a8a360c0c43a7d2d3ac36cb01fd4b4c3d06fc4081a8cad091aacf48b8053ce195da85191414e215244224941412b8d012042c21412e3031240d0721c85249348020b4824466514eaec1c077c7884649d1060da639af01fded0793ddf364c6953a7191437d36102c3d8f2af96e93300c409dde04da5b5426588fc7c97707e4643a60d88941ef9fa2a0b2520c81fc0208c4f86e3bba9f21225afc6b7d03214a8b84ee8f3b998a605faeaf4936d609923165479cae179599b2320f830c5a9fed1e6182e4cf6397e83c90cb3d49c5a1dd365c1d1151a7b295a9bc9440bed30cea2c995ddffebf76394a52a7d3bd9906542229d84341bd980d6b982334cad0f8cc8a502cad4781a644cc0c0a8fdfdbfb6189691fa6f15	{"day":"02","river":"Iguaçu"}	0
01a2aa05-9d3d-75e2-961c-09c6ef56dc96	dispatch	cancelled	0	Pond	\N	\N	0	0	1798148824385	\N	1798148824405	\N	\N	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_model_mb":16000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd603100f50500220c251e6067ab0304a316f17f4f9e681b9444121e081598b4c2c247100d2808a2b8dd6d14cb63caada729d23ef6a857e0224e9e7a769b82463ddba52cb79e861e22acc0671ffad02ddb18f48d1309029db47c3c8d29f484761c6e08f6128681d11720c70b2da5f86900f490d00e0f247b20b89229e89776125e1e7208b621d7a7f528a0878a5b863c9fdc0bb89edbba473da74570d1630e00441000b541ae76f510f2de3338609a00180640490bea85a10c6e431b5a0a133507a00e530f	\N	{"day":"03"}	\N
01a2aa05-8ad9-709e-a445-37b7a071fa71	simulate	failed	1	Slow	\N	The job's worker died or fell silent on every attempt, and the limit max_attempts is 1. The job may need more memory than a node has: see the nodes' logs.	0	1	1798148819677	1798148819693	1798148823969	\N	1798148822693	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_model_mb":16000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd605b00c50600124e2a1f6049ab03065b0bfc27b71c4c8b2fa42080234194c33dd0a025060d2808a2b831c0d83fd7ca6383d6d4b330b02196e03346a3804d1d05e2a6beec95c7a793763c6354c32e7bc549492c3d55558dfd73adbc674444445c19f5b05f7d90248e41dcc853b5d81716627a25543b3800e83ee1b04e271d473f5560ff0acb7441c2c87909a9610f97491a366710783d8f5873dfa3f48560ff14c6ca3d0f9b1af8be17b32ffb467c1e9f2f0110004e131c1cf98920816a4341dcb5b5b68f90f7a041876907603800252da8178632b80d6d68294c841a6614	\N	\N	\N
01a2aa05-9c3b-75bb-be52-7454ba295bee	simulate	running	1	Slow	\N	\N	0	1	1798148824144	1798148824175	\N	01a2aa05-9c4e-744c-a510-3a3a2dda5679	1798148827175	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_model_mb":16000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd607800350700724f2d1f6067ab0304d30e50632fa423c4f40bd7061cb86401d613f39622320400705c731efa87203766681bc34bfd73cd50e91b00231574b39b02c55e8ee3cd9c46119b21c54acd2ef5f025b54b2337739e824a3d4b0cd9f1cd39e718faa72c7c37f3300fb399790cfab68905a1d04a9bdc9c53e88f96a06d08d60903e1e80f945b568c207b7302f4ef6868099694a8c7eb14f4b1a165632bc820b59b2fd7caf58b2f07f40fbac4949bc76602d76f4bee52bf2ba997d465110037099cdf3838dc13f102d5908268d7d6843e42de83061da61d80e10094b4a05e18cae036b4a1a530116a9851	\N	\N	\N
01a2aa05-9d72-71d4-bfa4-314a3e168e45	dispatch	queued	0	Pond	\N	\N	0	0	1798148824437	\N	\N	\N	\N	first	\\x72852660d1ffdbf531e99432776c39d64f42918dd3643f4cabf6141bcdc527d9	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_model_mb":16000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd603100f50500220c251e6067ab0304a316f17f4f9e681b9444121e081598b4c2c247100d2808a2b8dd6d14cb63caada729d23ef6a857e0224e9e7a769b82463ddba52cb79e861e22acc0671ffad02ddb18f48d1309029db47c3c8d29f484761c6e08f6128681d11720c70b2da5f86900f490d00e0f247b20b89229e89776125e1e7208b621d7a7f528a0878a5b863c9fdc0bb89edbba473da74570d1630e00441000b541ae76f510f2de3338609a00180640490bea85a10c6e431b5a0a133507a00e530f	\N	\N	\N
\.
COPY public.probe (written_at, ballast) FROM stdin;
0	\N
\.
COPY public.webhooks (id, seen_at) FROM stdin;
bZ/q46gP0PS/eRZz79UdXAnc	1798148824377
\.
ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.cascades
    ADD CONSTRAINT cascades_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (webhook, id);
ALTER TABLE ONLY public.job_labels
    ADD CONSTRAINT job_labels_pkey PRIMARY KEY (job, key);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (id);
CREATE INDEX deliveries_due ON public.deliveries USING btree (webhook, due_at);
CREATE INDEX job_labels_by_value ON public.job_labels USING btree (key, value, job);
CREATE INDEX jobs_by_age ON public.jobs USING btree (finished_at) WHERE (finished_at IS NOT NULL);
CREATE INDEX jobs_by_creation ON public.jobs USING btree (created_at);
CREATE UNIQUE INDEX jobs_by_key ON public.jobs USING btree (idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_by_kind ON public.jobs USING btree (kind, id);
CREATE INDEX jobs_by_name ON public.jobs USING btree (name, id) WHERE (name IS NOT NULL);
CREATE INDEX jobs_by_status ON public.jobs USING btree (status, id);
CREATE INDEX jobs_queued ON public.jobs USING btree (lane, id) WHERE (status = 'queued'::text);
CREATE TRIGGER announce AFTER INSERT OR UPDATE OF status ON public.jobs FOR EACH ROW WHEN ((new.status <> 'running'::text)) EXECUTE FUNCTION public.announce_job();
CREATE TRIGGER index_labels AFTER INSERT ON public.jobs FOR EACH ROW WHEN ((new.labels IS NOT NULL)) EXECUTE FUNCTION public.index_labels();
CREATE TRIGGER queue_deliveries AFTER UPDATE OF finished_at ON public.jobs FOR EACH ROW WHEN (((old.finished_at IS NULL) AND (new.finished_at IS NOT NULL))) EXECUTE FUNCTION public.queue_deliveries();
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_webhook_fkey FOREIGN KEY (webhook) REFERENCES public.webhooks(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.job_labels
    ADD CONSTRAINT job_labels_job_fkey FOREIGN KEY (job) REFERENCES public.jobs(id) ON DELETE CASCADE;
