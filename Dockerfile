FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY app app
COPY cypher cypher
COPY migrations migrations
RUN python -m venv /opt/ringwatch \
    && /opt/ringwatch/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home ringwatch
COPY --from=build /opt/ringwatch /opt/ringwatch
ENV PATH=/opt/ringwatch/bin:$PATH \
    PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/ringwatch
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz', timeout=8)"]
ENTRYPOINT ["ringwatch"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
