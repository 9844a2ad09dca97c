FROM python:3.11-slim AS build
WORKDIR /source
COPY requirements/runtime.txt requirements/runtime.txt
RUN python -m venv /opt/hepsil \
    && /opt/hepsil/bin/pip install --no-cache-dir --no-deps --requirement requirements/runtime.txt
COPY pyproject.toml README.md LICENSE ./
COPY examples examples
COPY migrations migrations
COPY service service
RUN /opt/hepsil/bin/pip install --no-cache-dir --no-deps . \
    && /opt/hepsil/bin/pip check

FROM python:3.11-slim
COPY --from=build /opt/hepsil /opt/hepsil
# The root can be read-only: all that is written goes to /tmp, or to a SQLite store's volume.
ENV PATH=/opt/hepsil/bin:/usr/local/bin:/usr/bin:/bin \
    PYTHONDONTWRITEBYTECODE=1 \
    HEPSIL_HOST=0.0.0.0 \
    HEPSIL_PORT=8000
USER 10001:10001
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import os, urllib.request; urllib.request.urlopen(f'http://127.0.0.1:{os.environ[\"HEPSIL_PORT\"]}/healthz', timeout=3)"]
ENTRYPOINT ["hepsil"]
CMD ["serve"]
