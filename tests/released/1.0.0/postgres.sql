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
    result bytea
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000');
ALTER TABLE ONLY public.jobs ALTER COLUMN request SET STORAGE EXTERNAL;
ALTER TABLE ONLY public.jobs ALTER COLUMN result SET STORAGE EXTERNAL;
CREATE TABLE public.probe (
    written_at bigint NOT NULL,
    ballast bytea
);
COPY public._sqlx_migrations (version, description, installed_on, success, checksum, execution_time) FROM stdin;
1	jobs	2026-12-23 05:53:04.757222+00	t	\\x1105281a1e24825fd77dee26fd205c51a0aa8f857beb894f097c23dae22fcc1325950eda1d11757894370c0746688995	33339524
\.
COPY public.cascades (name, revision, updated_at, body) FROM stdin;
pond	1	1798005184855	\\x28b52ffd20c335040002c81a1d6035d601086e66d064f77237a309d7a20cb00517d3015caa800400705cf398c75425f67da61afbe6252a0aadc4ec4795d817cd10b792bcc508e83e40396eaa2108ffe8602f8b466c888929d9960af64ca3c8cc83082035fc7eb53785bd3cb894c09f2ff708df7327f726080040d80050d2827a612883dbd08696c244cd01a2c32403
\.
COPY public.jobs (id, kind, status, lane, name, outcome, error, progress, attempts, created_at, started_at, finished_at, lease, lease_ends_at, idempotency_key, fingerprint, size_limits, request, result) FROM stdin;
01a2a175-d95e-7175-9bdb-f4dab356cd52	dispatch	succeeded	0	Pond	optimal	\N	1	1	1798005184864	1798005184873	1798005184878	\N	1798005185873	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd603100f50500220c251e6067ab0304a316f17f4f9e681b9444121e081598b4c2c247100d2808a2b8dd6d14cb63caada729d23ef6a857e0224e9e7a769b82463ddba52cb79e861e22acc0671ffad02ddb18f48d1309029db47c3c8d29f484761c6e08f6128681d11720c70b2da5f86900f490d00e0f247b20b89229e89776125e1e7208b621d7a7f528a0878a5b863c9fdc0bb89edbba473da74570d1630e00441000b541ae76f510f2de3338609a00180640490bea85a10c6e431b5a0a133507a00e530f	\\x28b52ffd603c061d160016eb77205085580783380d70ff4bd2c8fd83f2489041cc4c37613a98b23f78263333a6066c006e006f000929b00ba0d31a424f223619e93df7d0ef3258651d6b29865205762a80ad0f931d86bae6bb2423a94d465205f6046cb313f2f9be89f2397be3be28b0d31af93ddf3460a75da1e8607bbad26f43b3b23f661c1d709eef2bc38a3e7b239ddaf0fbc7d0d5479ebda1642a24bf08b43d7635765db00f1c66c7fe464d84a4e17b244951ec0d3d467caf6078f6263a812fd81be12ad30106f98dea948fa211b36984e46c069c7e8eeb84187e92362cdf17ecb02b1da0dfa5c04edbcdae950ddf256ab5e37719209bac94523210a5c00e5bc3ed7c1705415621ac9492110938e59cade0d7f31b45ce264a923caeb27e97281949a50121518c2558b39fe624e0571d09922423351d9d61423529f61a9b99fdb49eecd06f32d292aef2ecd887afa28ed608f75ae486df682d9554e48607611d4a133bea8619cacc17592a31d621508add49c01613f20bf63ab906514458884ab43574f52b60af11924c7bde4035ea1c9cf37d3292a1ce1ea5a3b3118d78921ea28b93134f3ac4378a5aa5fc5c41902fe453b952806fb410066b29eb5825201c09922c84c1da35388ca5aca320806d76e5c417ecb43d8eee3019f6839a7618fa8d9a8261e45630acf41b55a8410d424e19423442a320852db406304202118ddd01126040821a8420678d9009cccc505c5ade751b858f383faca4e7cf442bda24e8b287a0dbfce493c88149198983e622d755038aa9012ea71922fdb44ac63cebc7867d9ed78b582402c0fea61404db7908d81d54efa344a8912fd4e1020477843e39994d37017ae0b403dbab65ee09583c29645e568d111ebe51da4ccb651d76477453730a0f7da44312eccaed486e86208adfef9a483b0c3a547cb8f225957ca375f9f0a26118a620522964718d90c883a330497601cb06fea50acb37b61758bace7e9f16e34fa45f5705
01a2a175-d9a4-714e-b83d-ed1c3a2ee04d	simulate	failed	1	Slow	\N	The job's worker died or fell silent on every attempt, and the limit max_attempts is 1. The job may need more memory than a node has: see the nodes' logs.	0	1	1798005184933	1798005184940	1798005186039	\N	1798005185940	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd607a00350700228f2c1f6069aa0384180548cb4cc831040d13ae7d6509a29c4c7fff294d030a82282e3116f4cd385eaccc2e7687fac69a1dd24f81c331e8564ff33a317ecf18038cd7ea30d26975a877eda04dfa78c6580c0af5eab063c6cf524a43d6b5674cc4445c190b42bff620592093ce2a9ea518fac252985d0bd5070880a24f406c19f171ecb31cf4adb0cc162447811aa762d0bf65927d8d1884b39e4fac91eb131f12e89b634721cfbf5603d7ef3aec50bfe9a076d061120037049e7f8d38c8134142d58682b88b6b6d23212fa1c14ab351182100de0050d2827a612883dbd08696c244a8614601	\N
01a2a175-de70-7126-856b-1aaf3651ee83	simulate	running	1	Slow	\N	\N	0	1	1798005186162	1798005186168	\N	01a2a175-de77-7387-bd9f-272b37a10a90	1798005189168	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd607a00350700228f2c1f6069aa0384180548cb4cc831040d13ae7d6509a29c4c7fff294d030a82282e3116f4cd385eaccc2e7687fac69a1dd24f81c331e8564ff33a317ecf18038cd7ea30d26975a877eda04dfa78c6580c0af5eab063c6cf524a43d6b5674cc4445c190b42bff620592093ce2a9ea518fac252985d0bd5070880a24f406c19f171ecb31cf4adb0cc162447811aa762d0bf65927d8d1884b39e4fac91eb131f12e89b634721cfbf5603d7ef3aec50bfe9a076d061120037049e7f8d38c8134142d58682b88b6b6d23212fa1c14ab351182100de0050d2827a612883dbd08696c244a8614601	\N
01a2a175-ded5-7640-9f13-3684c3c20509	dispatch	cancelled	0	Pond	\N	\N	0	0	1798005186264	\N	1798005186268	\N	\N	\N	\N	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd603100f50500220c251e6067ab0304a316f17f4f9e681b9444121e081598b4c2c247100d2808a2b8dd6d14cb63caada729d23ef6a857e0224e9e7a769b82463ddba52cb79e861e22acc0671ffad02ddb18f48d1309029db47c3c8d29f484761c6e08f6128681d11720c70b2da5f86900f490d00e0f247b20b89229e89776125e1e7208b621d7a7f528a0878a5b863c9fdc0bb89edbba473da74570d1630e00441000b541ae76f510f2de3338609a00180640490bea85a10c6e431b5a0a133507a00e530f	\N
01a2a175-dee0-75bb-8ae9-2a88db4b9a2a	dispatch	queued	0	Pond	\N	\N	0	0	1798005186273	\N	\N	\N	\N	first	\\x72852660d1ffdbf531e99432776c39d64f42918dd3643f4cabf6141bcdc527d9	{"max_nesting":32,"max_json_values":2000000,"max_plants":2000,"max_steps":500000,"max_plant_steps":2000000,"max_horizon_plant_steps":500000,"max_curve_points":1000,"max_travel_time_h":2400.0,"max_variants":32,"max_solve_time_s":3600.0,"max_table_bytes":67108864}	\\x28b52ffd603100f50500220c251e6067ab0304a316f17f4f9e681b9444121e081598b4c2c247100d2808a2b8dd6d14cb63caada729d23ef6a857e0224e9e7a769b82463ddba52cb79e861e22acc0671ffad02ddb18f48d1309029db47c3c8d29f484761c6e08f6128681d11720c70b2da5f86900f490d00e0f247b20b89229e89776125e1e7208b621d7a7f528a0878a5b863c9fdc0bb89edbba473da74570d1630e00441000b541ae76f510f2de3338609a00180640490bea85a10c6e431b5a0a133507a00e530f	\N
\.
COPY public.probe (written_at, ballast) FROM stdin;
0	\N
\.
ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.cascades
    ADD CONSTRAINT cascades_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
CREATE INDEX jobs_by_age ON public.jobs USING btree (finished_at) WHERE (finished_at IS NOT NULL);
CREATE UNIQUE INDEX jobs_by_key ON public.jobs USING btree (idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_by_kind ON public.jobs USING btree (kind, id);
CREATE INDEX jobs_by_status ON public.jobs USING btree (status, id);
CREATE INDEX jobs_queued ON public.jobs USING btree (lane, id) WHERE (status = 'queued'::text);
CREATE TRIGGER announce AFTER INSERT OR UPDATE OF status ON public.jobs FOR EACH ROW WHEN ((new.status <> 'running'::text)) EXECUTE FUNCTION public.announce_job();
