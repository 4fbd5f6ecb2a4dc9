# Scaled-out mode. docs/operating.md says how to start it.
x-resurs: &resurs
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://resurs:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/resurs
    REDIS_URL: redis://redis/0
    RESURS_HOSTS: ${RESURS_HOSTS:-}
    RESURS_HTTPS: ${RESURS_HTTPS:-false}
  volumes:
    - data:/data # holds the secret key, which is made on first use
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  migrate:
    <<: *resurs
    command: resurs migrate
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *resurs
    ports:
      - "${RESURS_BIND:-127.0.0.1:8000}:8000"
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 30s

  worker:
    <<: *resurs
    command: celery --app resurs worker --concurrency 2

  scheduler:
    <<: *resurs
    command: celery --app resurs beat --schedule /tmp/celerybeat-schedule

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: resurs
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=resurs]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""] # jobs are database rows, so Redis keeps nothing of value
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
