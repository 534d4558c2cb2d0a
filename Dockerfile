# One image for the API, the workers and the command line.
FROM python:3.11.16-slim-bookworm AS base

# The same Python, with the C compiler that the search's inner loop needs.
FROM python:3.11.16-bookworm AS build
# More to install, such as gurobipy==12.0.3.
ARG EXTRA_PACKAGES=""
WORKDIR /source
COPY pyproject.toml setup.py constraints.txt README.md ./
COPY tools tools
COPY shared shared
COPY services services
COPY deploy/image deploy/image
RUN --mount=type=cache,target=/root/.cache/pip sh deploy/image/install.sh /opt/batchwright

FROM base
LABEL org.opencontainers.image.title="Batchwright" \
      org.opencontainers.image.description="A solve server that schedules batch plants"
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /tmp batchwright \
    && install -d -o batchwright -g batchwright /data
COPY --from=build /opt/batchwright /opt/batchwright
ENV PATH=/opt/batchwright/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    BATCHWRIGHT_HOST=0.0.0.0 \
    BATCHWRIGHT_PORT=8000 \
    BATCHWRIGHT_PROBE_PORT=8000
USER 10001:10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s CMD ["python", "/opt/batchwright/health.py"]
ENTRYPOINT ["batchwright"]
CMD ["api"]
