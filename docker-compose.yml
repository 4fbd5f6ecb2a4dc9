# Scaled-out mode. docs/operating.md says how to start it.
x-resurs: &resurs
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 150s # for the request or job in hand; Docker's default is 10 s
  environment:
    DATABASE_URL: postgresql://resurs:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/resurs
    REDIS_URL: redis://redis/0
    RESURS_HOSTS: ${RESURS_HOSTS:-}
    RESURS_HTTPS: ${RESURS_HTTPS:-false}
    RESURS_PROXIES: ${RESURS_PROXIES:-}
    RESURS_API_RATE: ${RESURS_API_RATE:-}
    RESURS_CALCULATOR_RATE: ${RESURS_CALCULATOR_RATE:-}
    RESURS_LOG_LEVEL: ${RESURS_LOG_LEVEL:-}
    RESURS_ABANDON_SECONDS: ${RESURS_ABANDON_SECONDS:-}
    RESURS_JOB_SECONDS: ${RESURS_JOB_SECONDS:-}
  volumes:
    - data:/data # holds the secret key, which is made on first use
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-patient: &patient
  interval: 30s
  timeout: 30s
  start_period: 60s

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
      <<: *patient

  worker:
    <<: *resurs
    command: celery --app resurs worker --concurrency 2 --hostname worker@%h
    healthcheck:
      test: celery --app resurs inspect ping --timeout 10 --destination "worker@$$(hostname)"
      <<: *patient

  # It takes analyses only, so that results stay fresh during long imports and schedules.
  analyst:
    <<: *resurs
    command: celery --app resurs worker --concurrency 1 --hostname analyst@%h --queues analysis
    healthcheck:
      test: celery --app resurs inspect ping --timeout 10 --destination "analyst@$$(hostname)"
      <<: *patient

  scheduler:
    <<: *resurs
    command: celery --app resurs beat
    healthcheck:
      test: find . -maxdepth 1 -name 'celerybeat-schedule*' -mmin -5 | grep -q .
      <<: *patient

  postgres:
    image: postgres:15
    restart: unless-stopped
    stop_grace_period: 60s # killed before its last checkpoint, it would have to recover
    shm_size: 256mb # parallel queries can outgrow Docker's default of 64 MB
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
