# A cluster on one Docker host. infra/README.md says how to set the three secrets, which have no default.
#   docker compose up --detach --scale worker=4

x-tailrun: &tailrun
  build: { context: ., dockerfile: infra/Dockerfile }
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  restart: unless-stopped
  # Longer than the 20 s in which a worker drains.
  stop_grace_period: 30s

x-services: &services
  TAILRUN_DATABASE_URL: postgres://tailrun:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/tailrun
  TAILRUN_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379

services:
  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: tailrun
      POSTGRES_DB: tailrun
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    command: [postgres, -c, max_connections=300]
    shm_size: 256mb
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      # Over TCP, because the image's set-up answers on the socket before the server proper is up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=tailrun]
      interval: 5s
      retries: 24
    restart: unless-stopped

  redis:
    image: redis:7
    # An evicted key would corrupt the queue, whereas an empty Redis is refilled from Postgres.
    command: [redis-server, --maxmemory-policy, noeviction, --requirepass, '${REDIS_PASSWORD:?set it in .env}']
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes: ['redis:/data']
    healthcheck:
      test: [CMD-SHELL, 'redis-cli -p 6379 ping | grep -q PONG']
      interval: 5s
      retries: 12
    restart: unless-stopped

  coordinator:
    <<: *tailrun
    command: [serve, --host, 0.0.0.0, --port, '7600', --cores, '0']
    environment:
      <<: *services
      TAILRUN_TOKEN: ${TAILRUN_TOKEN:?set it in .env}
    # The token travels in clear, so put a TLS proxy in front before opening this to other machines.
    ports: ['127.0.0.1:7600:7600']
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:7600/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 5s
      retries: 12

  worker:
    <<: *tailrun
    # One core each, so that --scale counts cores.
    command: [worker, --cores, '${WORKER_CORES:-1}']
    environment: *services
    depends_on:
      coordinator: { condition: service_healthy }

volumes:
  postgres:
  redis:
