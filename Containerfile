# docker build -f Containerfile -t immucast .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o /out/immucast ./cmd/immucast \
	&& mkdir /out/data /out/tmp

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/immucast /usr/bin/immucast
COPY --from=build --chown=65532:65532 /out/data /var/lib/immucast
COPY --from=build --chown=65532:65532 /out/tmp /tmp
USER 65532:65532
ENV PATH=/usr/bin STATE_DIRECTORY=/var/lib/immucast
VOLUME /var/lib/immucast
EXPOSE 4222 8470
ENTRYPOINT ["/usr/bin/immucast"]
# Mount a config there that listens on 0.0.0.0, as packaging/compose/immucast.toml does.
CMD ["run", "--config", "/etc/immucast/immucast.toml"]
