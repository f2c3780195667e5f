# immucast with InfluxDB and Grafana, for a trial on one machine:
#   IMMUCAST_TOKEN=$(openssl rand -hex 16) docker compose up --build
# The token is that of NATS and of the dashboard, and the password of Grafana's user admin.
name: immucast

services:
  immucast:
    build: { context: ../.., dockerfile: Containerfile }
    restart: unless-stopped
    stop_grace_period: 30s
    environment:
      IMMUCAST_TOKEN: ${IMMUCAST_TOKEN:?choose a token}
    ports: ["127.0.0.1:4222:4222", "127.0.0.1:8470:8470"]
    volumes:
      - immucast:/var/lib/immucast
      - ./immucast.toml:/etc/immucast/immucast.toml:ro
    depends_on: [influxdb]

  influxdb: # it has no password, so no port is published
    image: influxdb:1.8
    restart: unless-stopped
    environment:
      INFLUXDB_DB: grid
      INFLUXDB_REPORTING_DISABLED: "true"
    volumes:
      - influxdb:/var/lib/influxdb

  grafana:
    image: grafana/grafana:11.6.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${IMMUCAST_TOKEN:?choose a token}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/immucast.json
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana-datasource.yaml:/etc/grafana/provisioning/datasources/immucast.yaml:ro
      - ./grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/immucast.yaml:ro
      - ../../monitoring/grafana-dashboard.json:/etc/grafana/dashboards/immucast.json:ro
    depends_on: [influxdb]

volumes:
  immucast:
  influxdb:
  grafana:
