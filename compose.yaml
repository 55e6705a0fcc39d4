# docker compose up -d, with --profile home-assistant or --profile node-red for those too. See docs/install.md.
services:
  kettled:
    build: .
    restart: unless-stopped
    stop_grace_period: 15s
    environment:
      TZ: ${TZ:-UTC}
    ports:
      - 1883:1883
    volumes:
      - ./kettled.yaml:/etc/kettled/kettled.yaml:ro
      - kettled:/data
    # Take out what your kettle does not use. Wired probes are read through /sys, which every container sees.
    devices:
      # The header's chip is not gpiochip0 on every kernel of a Pi 5.
      - ${GPIO_CHIP:-/dev/gpiochip0}:/dev/gpiochip0
      - /dev/i2c-1
    group_add:
      - ${GPIO_GID:?set GPIO_GID to the number of the gpio group}
      - ${I2C_GID:?set I2C_GID to the number of the i2c group}
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]

  home-assistant:
    profiles: [home-assistant]
    image: homeassistant/home-assistant:stable
    restart: unless-stopped
    environment:
      TZ: ${TZ:-UTC}
    ports:
      - 8123:8123
    volumes:
      - home-assistant:/config

  node-red:
    profiles: [node-red]
    image: nodered/node-red:latest
    restart: unless-stopped
    environment:
      TZ: ${TZ:-UTC}
    # Its editor has no password until you set one, so it starts out reachable from this machine alone.
    ports:
      - 127.0.0.1:1880:1880
    volumes:
      - node-red:/data

volumes:
  kettled:
  home-assistant:
  node-red:
