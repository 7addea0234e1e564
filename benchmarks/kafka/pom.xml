<?xml version="1.0" encoding="UTF-8"?>
<!-- Input of scripts/lock_jars.py, which writes kafka.lock. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>ringwatch</groupId>
  <artifactId>test-broker</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>4.1.2</version></dependency>
  </dependencies>
</project>
