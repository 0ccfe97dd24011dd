# The image of the server and the agent, made of the release:
#
#   docker build -t mynah .                    in the release's folder
#   docker build -t mynah -f Dockerfile dist   in a checkout, after scripts/release
#
# BASE is a Debian or an Ubuntu, with a C library no older than that of the machine that built the release.
ARG BASE=debian:trixie-slim
FROM $BASE

RUN packages="ca-certificates git openssh-client tini tzdata" \
  && if ! dpkg --status $packages >/dev/null 2>&1; then \
    apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $packages \
    && rm -rf /var/lib/apt/lists/*; \
  fi \
  && useradd --uid 10000 --user-group --create-home --home-dir /var/lib/mynah mynah

COPY mynah mynah-server libe_sqlite3.so /opt/mynah/

# The data is then in /var/lib/mynah/server and /var/lib/mynah/agent.
ENV PATH=/opt/mynah:$PATH XDG_DATA_HOME=/var/lib MYNAH_IN_CONTAINER=true
VOLUME /var/lib/mynah
WORKDIR /var/lib/mynah
EXPOSE 8000

# It runs as root, since an agent needs the engine's socket. A server can run as the user mynah.
ENTRYPOINT ["tini", "--", "mynah"]
CMD ["server"]
