# ringwatch beside Neo4j 5.26 with Graph Data Science. See docs/deploy.md.
services:
  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    environment:
      NEO4J_AUTH: "neo4j/${RINGWATCH_NEO4J_PASSWORD:?set RINGWATCH_NEO4J_PASSWORD in .env}"
      NEO4J_PLUGINS: '["graph-data-science"]'
      NEO4J_dbms_security_procedures_unrestricted: "gds.*"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_db_transaction_monitor_check_interval: 100ms
      NEO4J_server_memory_heap_max__size: "${RINGWATCH_HEAP:-4g}"
      NEO4J_server_memory_pagecache_size: "${RINGWATCH_PAGE_CACHE:-2g}"
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    volumes:
      - neo4j-data:/data
    # Neo4j opens its HTTP port last, after Bolt.
    healthcheck:
      test: ["CMD", "wget", "--quiet", "--output-document=/dev/null", "http://127.0.0.1:7474/"]
      interval: 10s
      timeout: 5s
      retries: 6
      start_period: 180s
    stop_grace_period: 2m

  # Its health check is the Dockerfile's.
  ringwatch:
    build: .
    restart: unless-stopped
    init: true
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      RINGWATCH_NEO4J_URI: bolt://neo4j:7687
      RINGWATCH_NEO4J_PASSWORD: "${RINGWATCH_NEO4J_PASSWORD:?set RINGWATCH_NEO4J_PASSWORD in .env}"
      RINGWATCH_ADMIN_KEY: "${RINGWATCH_ADMIN_KEY:?set RINGWATCH_ADMIN_KEY in .env}"
      # An investigator's browser is outside this network, where the name neo4j means nothing.
      RINGWATCH_BROWSER_URL: "${RINGWATCH_BROWSER_URL:-http://127.0.0.1:7474/browser/}"
      RINGWATCH_BROWSER_BOLT_URI: "${RINGWATCH_BROWSER_BOLT_URI:-bolt://127.0.0.1:7687}"
    ports:
      - "127.0.0.1:8000:8000"
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 1m

volumes:
  neo4j-data:
