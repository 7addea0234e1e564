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
    environment: &service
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

  kafka:
    profiles: [kafka]
    image: apache/kafka:4.1.2
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_NUM_PARTITIONS: "4"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports:
      - "127.0.0.1:9092:9092"
    volumes:
      - kafka-data:/var/lib/kafka/data
    # Healthy once the payments' topic exists, since the consumer does not create that one.
    healthcheck:
      test:
        - CMD-SHELL
        - /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --create --if-not-exists --topic payments
      interval: 30s
      timeout: 25s
      retries: 5
      start_period: 60s

  consumer:
    profiles: [kafka]
    build: .
    command: ["consume"]
    restart: unless-stopped
    init: true
    depends_on:
      neo4j:
        condition: service_healthy
      kafka:
        condition: service_healthy
    environment:
      <<: *service
      RINGWATCH_KAFKA_BOOTSTRAP_SERVERS: kafka:19092
    healthcheck:
      disable: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 1m

volumes:
  neo4j-data:
  kafka-data:
