// The ties again, with each customer's features for FastRP. GDS keeps the properties that a node has when first seen.
CALL () {
  UNWIND $nodes AS node
  RETURN node AS source, null AS target, 0 AS weight, {features: $features[node]} AS properties
  UNION ALL
  UNWIND range(0, size($source) - 1) AS row
  RETURN $source[row] AS source, $target[row] AS target, $weight[row] AS weight, null AS properties
}
WITH gds.graph.project(
  $projection, source, target,
  {sourceNodeProperties: properties, targetNodeProperties: null, relationshipProperties: {weight: toFloat(weight)}},
  {undirectedRelationshipTypes: ['*'], readConcurrency: 1}
) AS graph
RETURN graph.nodeCount AS nodes
