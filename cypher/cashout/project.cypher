// The nodes are positions in the caller's own list of merchants, so nothing is read from the store or written to it.
UNWIND range(0, size($source) - 1) AS link
WITH gds.graph.project(
  $projection, $source[link], $target[link], {relationshipProperties: {weight: $weight[link]}},
  {undirectedRelationshipTypes: ['*'], readConcurrency: 1}
) AS graph
RETURN graph.nodeCount AS nodes
