# Headwater for an agency. docs/deployment.md explains the two variables that it needs in .env.
name: headwater

x-headwater: &headwater
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-health: &health
  interval: 10s
  timeout: 10s
  retries: 5
  start_period: 60s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: headwater
      POSTGRES_DB: headwater
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [storage]
    healthcheck:
      <<: *health
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, headwater]

  web:
    <<: *headwater
    command: [headwater, serve, --host, 0.0.0.0, --port, "8050", --require-login]
    environment:
      HEADWATER_DATABASE_URL: postgresql://headwater@postgres:5432/headwater
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      HEADWATER_DASK_SCHEDULER: tcp://scheduler:8786
      HEADWATER_PUBLIC_URL: ${HEADWATER_PUBLIC_URL:?Set HEADWATER_PUBLIC_URL in .env to the address that people type}
      HEADWATER_TRUSTED_PROXIES: ${HEADWATER_TRUSTED_PROXIES:-}
    ports: ["${WEB_ADDRESS:-127.0.0.1}:8050:8050"]
    volumes: ["data:/data"]
    networks: [default, storage, compute]
    depends_on:
      postgres: {condition: service_healthy}
      scheduler: {condition: service_healthy}
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8050/api/v1/health')"]

  scheduler:
    <<: *headwater
    command: [dask, scheduler, --host, scheduler, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:8787"]
    environment:
      # Headwater counts a task's tries itself.
      DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES: "0"
    networks: [compute]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8787/health')"]

  worker:
    <<: *headwater
    # By default Dask allows a worker one core's share of the memory, and near it pauses the worker for good.
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --memory-limit, "0", --no-dashboard, --dashboard-address, "127.0.0.1:8790"]
    deploy:
      replicas: 2
    networks: [compute]
    depends_on:
      scheduler: {condition: service_healthy}
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8790/health')"]

# Dask runs whatever it is sent, so only the web service can reach it, and workers cannot reach the database.
networks:
  storage: {internal: true}
  compute: {internal: true}

volumes:
  database:
  data:
