FROM rust:1.95-slim-bookworm AS build
# Debian replaces package versions in place, so pinned ones would stop installing.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends cmake g++ libclang-dev make \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY . .
# The caches keep HiGHS compiled from one build of the image to the next.
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/src/target \
    cargo build --release --locked \
    && install -s target/release/forebay /usr/local/bin/forebay

FROM debian:bookworm-slim
RUN groupadd --gid 10001 forebay \
    && useradd --uid 10001 --gid 10001 --no-log-init --home-dir /data --shell /usr/sbin/nologin forebay \
    && install -d -o forebay -g forebay /data
COPY --from=build /usr/local/bin/forebay /usr/local/bin/forebay
COPY LICENSE /usr/share/doc/forebay/LICENSE
USER 10001:10001
WORKDIR /data
VOLUME /data
# This address is beyond loopback, so the service starts only with keys or FOREBAY_ALLOW_ANONYMOUS=true.
ENV FOREBAY_LISTEN=0.0.0.0:8080 \
    FOREBAY_DATABASE=sqlite:///data/forebay.db \
    FOREBAY_LOG_FORMAT=json
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["forebay", "health"]
ENTRYPOINT ["forebay"]
CMD ["serve"]
