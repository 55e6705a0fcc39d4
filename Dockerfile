# Builds for amd64 and arm64: docker buildx build --platform linux/amd64,linux/arm64 .
ARG BASE=node:22-bookworm-slim
# Home Assistant's Supervisor sets this, and so gets the app in place of the plain image.
ARG BUILD_ARCH

FROM ${BASE} AS source
WORKDIR /app
COPY package.json package-lock.json .npmrc tsconfig.json LICENSE ./
COPY scripts scripts
COPY service service
COPY broker broker
COPY drivers drivers
COPY homeassistant homeassistant
COPY examples examples

FROM source AS build
# The I2C driver is compiled, which is why this stage runs on the target's platform.
RUN apt-get update && apt-get install -y --no-install-recommends python3 make g++
RUN npm ci --include=dev && npm prune --omit=dev --ignore-scripts && test -f node_modules/i2c-bus/build/Release/i2c.node

FROM ${BASE} AS image
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE /app/scripts/container.sh ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/examples examples
RUN ln -s /app/dist/service/cli/main.js /usr/local/bin/kettled && install -d -o node -g node /data
# Control ticks touch the heartbeat file. It is in memory, to spare the SD card.
ENV KETTLED_DATA=/data KETTLED_HEARTBEAT=/dev/shm/kettled-heartbeat
USER node
VOLUME /data
EXPOSE 1883
HEALTHCHECK --interval=10s --start-period=30s --retries=2 CMD find "$KETTLED_HEARTBEAT" -newermt '-10 seconds' | grep -q .
ENTRYPOINT ["sh", "/app/container.sh"]
CMD ["run"]

# The app is built on the user's own machine, and has no wired pins: it does without their drivers and the compiler.
FROM source AS build-app
RUN npm ci --include=dev --omit=optional --ignore-scripts && node scripts/build.js && npm prune --omit=dev --omit=optional --ignore-scripts

# It runs as root, which owns the folders that the Supervisor gives it.
FROM ${BASE} AS image-app
WORKDIR /app
COPY --from=build-app /app/package.json /app/LICENSE ./
COPY --from=build-app /app/node_modules node_modules
COPY --from=build-app /app/dist dist
COPY --from=build-app /app/examples examples
ENV KETTLED_HEARTBEAT=/dev/shm/kettled-heartbeat
HEALTHCHECK --interval=10s --start-period=30s --retries=2 CMD find "$KETTLED_HEARTBEAT" -newermt '-10 seconds' | grep -q .
ENTRYPOINT ["node", "dist/service/cli/app/main.js"]
CMD ["http://supervisor", "/data", "/share"]

FROM image${BUILD_ARCH:+-app}
