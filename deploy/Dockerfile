# Untried: this file has not been built or run. The package that it installs is tested.
#
#   docker build -f deploy/Dockerfile -t byway .
#   mkdir secrets && openssl rand -hex 32 > secrets/admin.token
#   docker run -p 127.0.0.1:8080:8080 -v byway:/var/lib/byway -v "$PWD/secrets:/run/secrets:ro" byway

FROM debian:12 AS build
WORKDIR /source
COPY . .
RUN ./run build && apt-get update && apt-get install -y dpkg-dev file \
    && cpack --config build/CPackConfig.cmake -B /package

FROM debian:12-slim
COPY --from=build /package/*.deb /tmp/
RUN apt-get update && apt-get install -y --no-install-recommends /tmp/*.deb \
    && rm -r /tmp/*.deb /var/lib/apt/lists/* \
    && useradd --system byway && install -d -o byway -m 750 /var/lib/byway \
    && sed -i 's|^listen = "127.0.0.1:8080"|listen = "0.0.0.0:8080"\nadmin_token_file = "/run/secrets/admin.token"|' \
       /etc/byway/byway.toml
USER byway
VOLUME /var/lib/byway
EXPOSE 8080
ENTRYPOINT ["byway"]
CMD ["serve", "--config", "/etc/byway/byway.toml"]
