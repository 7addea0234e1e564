// Who dealt with whom, in either direction, weighted by the number of payments.
CALL () {
  UNWIND $nodes AS node
  RETURN node AS source, null AS target, 0 AS weight
  UNION ALL
  UNWIND range(0, size($source) - 1) AS row
  RETURN $source[row] AS source, $target[row] AS target, $weight[row] AS weight
}
WITH gds.graph.project(
  $projection, source, target, {relationshipProperties: {weight: toFloat(weight)}},
  {undirectedRelationshipTypes: ['*'], readConcurrency: 1}
) AS graph
RETURN graph.nodeCount AS nodes
