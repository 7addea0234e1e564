// The customer graph: one directed link per sender and receiver, weighted by amount.
// The nodes come first and alone, which fixes their order.
CALL () {
  UNWIND $nodes AS node
  RETURN node AS source, null AS target, 0.0 AS weight
  UNION ALL
  UNWIND range(0, size($source) - 1) AS row
  RETURN $source[row] AS source, $target[row] AS target, $weight[row] AS weight
}
WITH gds.graph.project(
  $projection, source, target, {relationshipProperties: {weight: weight}}, {readConcurrency: 1}
) AS graph
RETURN graph.nodeCount AS nodes
