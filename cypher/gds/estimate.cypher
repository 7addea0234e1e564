CALL gds.graph.project.estimate('*', '*', {nodeCount: $nodes, relationshipCount: $relationships}) YIELD bytesMax
CALL gds.debug.sysInfo() YIELD key, value
WITH bytesMax, key, value WHERE key = 'heapMaxInBytes'
RETURN bytesMax AS needed, value AS heap
