# Two servers behind a load balancer, with PostgreSQL and Redis.
# Docker has never run this file. docs/reference/install.md says how to start it, and what was checked.

x-server: &server
  build:
    context: ../..
    dockerfile: scripts/deploy/Dockerfile
    args:
      PATCHBAY_ENABLE: ${PATCHBAY_ENABLE:-}
  environment:
    PATCHBAY_ENABLE: ${PATCHBAY_ENABLE:-}
    DATABASE_URL: postgres://patchbay:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for instance from openssl rand -hex 24}@postgres/patchbay
    REDIS_URL: redis://redis
    PATCHBAY_SECRET_KEYS: ${PATCHBAY_SECRET_KEYS:?Set PATCHBAY_SECRET_KEYS, for instance from openssl rand -base64 32}
    PATCHBAY_ADMIN_TOKEN: ${PATCHBAY_ADMIN_TOKEN:-}
    PATCHBAY_PUBLIC_URL: ${PATCHBAY_PUBLIC_URL:-http://127.0.0.1:4747}
    # The balancer is one. With a proxy for TLS in front of it, there are two.
    PATCHBAY_TRUSTED_PROXIES: ${PATCHBAY_TRUSTED_PROXIES:-1}
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy
  # Docker's own 10 s would cut short the calls that are ending.
  stop_grace_period: 60s
  restart: unless-stopped

services:
  server-1: *server
  server-2: *server

  balancer:
    image: haproxy:3.2-alpine
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    ports:
      # It speaks plain HTTP, so only this machine may reach it.
      - 127.0.0.1:4747:4747
    depends_on:
      - server-1
      - server-2
    restart: unless-stopped

  postgres:
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: patchbay
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for instance from openssl rand -hex 24}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # By TCP, since the server that runs during the first set-up listens on a socket alone.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=patchbay"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7-alpine
    # It holds only what may be lost.
    command: ["redis-server", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  postgres:
