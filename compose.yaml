# `docker compose up demo` runs Ballarat live at http://127.0.0.1:8000, with the signalling, the
# trams and the power supply each in a container of its own. See docs/distributed.md.

x-confined: &confined
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-trolleywire: &trolleywire
  <<: *confined
  build:
    context: .
    args:
      PYTHON_IMAGE: ${PYTHON_IMAGE:-python:3.12-slim}
  environment:
    TROLLEYWIRE_BROKER: &broker mqtt://trolleywire@broker
    TROLLEYWIRE_PASSWORD_FILE: /secret/password
  volumes: ["secret:/secret:ro"]

x-worker: &worker
  <<: *trolleywire
  restart: on-failure
  depends_on:
    broker: {condition: service_healthy}
  healthcheck:
    test: [CMD-SHELL, 'test -n "$$(find /tmp/alive -newermt "10 seconds ago")"']
    interval: 3s
    start_period: 60s

services:
  broker:
    <<: *confined
    image: ${MOSQUITTO_IMAGE:-eclipse-mosquitto:2.0}
    user: "1883:1883"
    # The run's password is drawn the first time, and kept in a volume that only these containers have.
    entrypoint:
      - sh
      - -ec
      - |
        [ -s /mosquitto/data/password ] || head -c 24 /dev/urandom | base64 >/mosquitto/data/password
        umask 077
        echo "trolleywire:$$(cat /mosquitto/data/password)" >/tmp/passwords
        mosquitto_passwd -U /tmp/passwords
        cat /mosquitto/config/mosquitto.acl >/tmp/mosquitto.acl
        exec /usr/sbin/mosquitto -c /mosquitto/config/mosquitto.conf
    restart: on-failure
    ports: ["127.0.0.1:${TROLLEYWIRE_MQTT_PORT:-1883}:1883"]
    volumes:
      - ./broker/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - ./broker/mosquitto.acl:/mosquitto/config/mosquitto.acl:ro
      - secret:/mosquitto/data
    healthcheck:
      test: [CMD, mosquitto_sub, -h, 127.0.0.1, -t, trolleywire/health, -E, -W, "3"]
      interval: 3s
      start_period: 20s

  signalling:
    <<: *worker
    command: [worker, --agents, signalling, --stay, --alive, /tmp/alive]

  trams:
    <<: *worker
    command: [worker, --agents, trams, --stay, --alive, /tmp/alive]

  power:
    <<: *worker
    command: [worker, --agents, power, --stay, --alive, /tmp/alive]

  demo:
    <<: *trolleywire
    command: [demo, --broker, *broker, --host, 0.0.0.0, --port, "8000", --no-browser,
              --remote, signalling, --remote, trams, --remote, power, --patience, "120"]
    ports: ["127.0.0.1:${TROLLEYWIRE_PORT:-8000}:8000"]
    depends_on:
      signalling: {condition: service_healthy}
      trams: {condition: service_healthy}
      power: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
      interval: 5s
      start_period: 60s

volumes:
  secret:
