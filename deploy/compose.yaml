# From this folder: docker compose up --build --detach. See docs/operations.md.
name: idxwatch

x-common: &common
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local # rotates, so years of logs cannot fill the disk

services:
  prefect:
    <<: *common
    # Open to the other container, and published on the host's loopback alone.
    entrypoint: [prefect, server, start, --host, 0.0.0.0]
    ports: ["127.0.0.1:4200:4200"]
    environment:
      DO_NOT_TRACK: "1"
      PREFECT_SERVER_ANALYTICS_ENABLED: "false"
      PREFECT_HOME: /data
      PREFECT_SERVER_UI_API_URL: http://127.0.0.1:4200/api
      PREFECT_SERVER_UI_STATIC_DIRECTORY: /data/pages
      PREFECT_SERVER_CORS_ALLOWED_ORIGINS: http://127.0.0.1:4200
    volumes: ["prefect:/data"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:4200/api/health')"]
      interval: 15s
      start_period: 5m

  idxwatch:
    <<: *common
    depends_on:
      prefect:
        condition: service_healthy
    environment:
      PREFECT_API_URL: http://prefect:4200/api
    env_file:
      - path: .env # Compose expands $ here, outside single quotes
        required: false
      - path: alerts.env # the alert addresses, read as they are written
        format: raw
        required: false
    volumes: ["home:/data"]
    stop_grace_period: 1m

volumes:
  home:
  prefect:
