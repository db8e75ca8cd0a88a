# From a checkout: docker build -f deploy/Dockerfile -t patchtide .

FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
# tini reaps what executors leave behind. Add what yours need, such as ansible-core and openssh-client.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates tini \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o node -g node -m 700 /var/lib/patchtide \
    && ln -s /opt/patchtide/bin/patchtide.js /usr/local/bin/patchtide
WORKDIR /opt/patchtide
COPY --from=build /source/package.json /source/LICENSE ./
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/bin bin
COPY --from=build /source/dist dist
COPY --from=build /source/prisma prisma
COPY --from=build /source/deploy/ansible deploy/ansible
COPY --from=build /source/examples examples

ENV PATCHTIDE_HOME=/var/lib/patchtide
ENV PATCHTIDE_HOST=0.0.0.0
ENV PATCHTIDE_PORT=8470
ENV PATCHTIDE_HEALTH_PORT=8471
# The image's user "node", by number so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /var/lib/patchtide
EXPOSE 8470 8471
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s CMD ["node", "-e", "fetch('http://127.0.0.1:8471/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["tini", "--", "patchtide"]
CMD ["serve"]
