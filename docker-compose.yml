# An API node, two workers and PostgreSQL. The file .env holds the password and the keys; docs/operations.md shows how to make it.
name: dispatch

x-node: &node
  image: dispatch-service
  pull_policy: never
  env_file: .env
  restart: unless-stopped
  stop_grace_period: 40s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    postgres: {condition: service_healthy}

x-database: &database
  ConnectionStrings__Postgres: Host=postgres;Database=dispatch;Username=dispatch;Password=${POSTGRES_PASSWORD}

services:
  api:
    <<: *node
    build: .
    environment:
      <<: *database
      Dispatch__Role: Api
    ports: ["127.0.0.1:5080:8080"]
    # Large uploads and downloads pass through /tmp, so here it is on disk and not in memory.
    tmpfs: []
    volumes: [/tmp]

  worker:
    <<: *node
    environment:
      <<: *database
      Dispatch__Role: Worker
    deploy: {replicas: 2}

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: dispatch
      POSTGRES_DB: dispatch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env, as docs/operations.md shows}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      # Over TCP, since the server that first creates the database listens on its socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=dispatch]
      interval: 2s
      retries: 30

volumes:
  postgres:
