# One node on SQLite:      docker compose up
# Several on PostgreSQL:   docker compose --profile postgres up --scale worker=3 api worker
# docs/containers.md has the rest.
name: forebay

x-node: &node
  build: .
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# Ports are published on loopback only. Set keys, in .env, before you publish them further.
x-access: &access
  FOREBAY_ALLOW_ANONYMOUS: "true"
  # Without keys, no other name is answered to, against DNS rebinding. These two are for containers that call the API.
  FOREBAY_ALLOWED_HOSTS: "${FOREBAY_ALLOWED_HOSTS:-forebay,api}"
  FOREBAY_WRITE_KEYS:
  FOREBAY_READ_KEYS:
  FOREBAY_WEBHOOK_URLS:
  FOREBAY_WEBHOOK_SECRETS:

x-on-postgres: &on-postgres
  profiles: [postgres]
  depends_on:
    postgres:
      condition: service_healthy

x-database: &database
  FOREBAY_DATABASE: postgres://forebay:${POSTGRES_PASSWORD:-forebay}@postgres/forebay

services:
  forebay:
    <<: *node
    environment: *access
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["sqlite:/data"]

  api:
    <<: [*node, *on-postgres]
    environment:
      <<: [*access, *database]
      FOREBAY_WORKERS: "0"
    ports: ["127.0.0.1:8081:8080"]

  worker:
    <<: [*node, *on-postgres]
    environment:
      <<: [*access, *database]
      FOREBAY_API: "false"
      FOREBAY_WORKERS: "${WORKERS_PER_NODE:-1}"

  postgres:
    image: postgres:17-bookworm
    profiles: [postgres]
    restart: unless-stopped
    environment:
      POSTGRES_USER: forebay
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-forebay}
    healthcheck:
      # Over TCP, because the server that sets up a new database listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, forebay]
      interval: 2s
      retries: 30
    volumes: ["postgres:/var/lib/postgresql/data"]

volumes:
  sqlite:
  postgres:
