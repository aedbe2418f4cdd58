# From the top of the checkout: docker build -f scripts/deploy/Dockerfile -t patchbay .
# This image has never been built. docs/reference/install.md says what was checked in its place.

FROM node:22-bookworm-slim AS build
WORKDIR /build

COPY . .

# Optional providers whose packages the image should hold, separated by commas.
ARG PATCHBAY_ENABLE=

# Installs Bun and the locked dependencies, and builds the console and logos.
RUN node scripts/patchbay.mjs install

# Node stays, for the launcher and for MCP servers that start through npx.
FROM node:22-bookworm-slim

RUN apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates tini \
  && rm -rf /var/lib/apt/lists/*

# Under node_modules, the launcher takes it as installed and leaves its dependencies alone.
COPY --from=build /build /usr/local/lib/node_modules/patchbay

# The server may add an optional provider's packages. The sticky bit keeps it from replacing what is there.
RUN ln -s ../lib/node_modules/patchbay/scripts/patchbay.mjs /usr/local/bin/patchbay \
  && chgrp node /usr/local/lib/node_modules/patchbay/server/optional/*/ \
  && chmod 1775 /usr/local/lib/node_modules/patchbay/server/optional/*/ \
  && install -d -o node -g node -m 700 /data

ENV HOST=0.0.0.0 PORT=4747 PATCHBAY_DATA_DIR=/data
USER node
WORKDIR /home/node
VOLUME /data
EXPOSE 4747

HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]

# tini passes SIGTERM on, and reaps what the programs of MCP servers leave behind.
ENTRYPOINT ["tini", "--", "patchbay"]
CMD ["serve"]
