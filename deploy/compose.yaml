# A process for each role, on PostgreSQL and Redis. docs/deployment.md has the steps.

x-patchtide: &patchtide
  image: patchtide
  environment:
    DATABASE_URL: postgresql://patchtide:${POSTGRES_PASSWORD:?put it in .env}@postgres:5432/patchtide
    REDIS_URL: redis://:${REDIS_PASSWORD:?put it in .env}@redis:6379
    PATCHTIDE_CONFIG_FILE: /etc/patchtide/patchtide.yaml
    PATCHTIDE_PUBLIC_URL: ${PATCHTIDE_PUBLIC_URL:-http://127.0.0.1:8470}
    PATCHTIDE_SHUTDOWN_SECONDS: '600'
  volumes:
    # Shared, so that every role has the same signing key and the CLI finds its token.
    - home:/var/lib/patchtide
    - ./config:/etc/patchtide:ro
  tmpfs: [/tmp]
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 660s
  restart: unless-stopped
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  api:
    <<: *patchtide
    command: [serve, --role, api]
    # It speaks plain HTTP: put a TLS proxy before any other address.
    ports: ['127.0.0.1:8470:8470']
  ingest:
    <<: *patchtide
    command: [serve, --role, ingest]
  controller:
    <<: *patchtide
    command: [serve, --role, controller]
  worker:
    <<: *patchtide
    command: [serve, --role, worker]

  postgres:
    image: postgres:18-bookworm
    environment:
      POSTGRES_USER: patchtide
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env}
      POSTGRES_DB: patchtide
    volumes: ['postgres:/var/lib/postgresql']
    shm_size: 256mb
    restart: unless-stopped
    healthcheck:
      # Over TCP, which the server that only sets up a new database does not offer.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, patchtide]
      interval: 5s
      retries: 24
  redis:
    image: redis:7-bookworm
    command:
      - redis-server
      - --maxmemory-policy
      - noeviction
      - --appendonly
      - 'yes'
      - --requirepass
      - ${REDIS_PASSWORD:?put it in .env}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?put it in .env}
    volumes: ['redis:/data']
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, 'redis-cli ping | grep -q PONG']
      interval: 5s
      retries: 24

volumes:
  home:
  postgres:
  redis:
