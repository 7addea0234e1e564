CALL dbms.listConnections() YIELD connector
WHERE connector = 'bolt'
RETURN count(*) AS connections
