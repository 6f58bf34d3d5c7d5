FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN node scripts/setup.mjs --installed && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/models models
COPY --from=build /app/dist dist
RUN ln -s /app/dist/cli/main.js /usr/local/bin/tagpulse && install -d -o node -g node /data

# Listening beyond loopback needs TAGPULSE_TOKEN, or the service refuses to start.
ENV NODE_ENV=production TAGPULSE_HOST=0.0.0.0 TAGPULSE_PORT=3000 TAGPULSE_DATA=/data
# Hugging Face models and their runtime go on the volume, where they can be written and outlast the container.
ENV TAGPULSE_HF_HOME=/data/hugging-face
USER node
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.TAGPULSE_PORT}/readyz`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["tagpulse"]
CMD ["serve"]
