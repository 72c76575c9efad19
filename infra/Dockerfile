# One image for the coordinator and the workers. Build it from the repository's root:
#   docker build -f infra/Dockerfile -t tailrun:1.1.0 .
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build

FROM node:22-bookworm-slim
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
# The optional packages are the embedded Postgres, which a cluster does not use.
RUN npm ci --omit=dev --omit=optional --ignore-scripts --cache /tmp/npm && rm -rf /tmp/npm
COPY --from=build /source/dist dist
COPY --from=build /source/examples examples
RUN ln -s /app/dist/tailrun.js /usr/local/bin/tailrun
# The image's `node` user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 7600
ENTRYPOINT ["tailrun"]
CMD ["--help"]
