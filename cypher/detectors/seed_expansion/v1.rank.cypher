CALL () {
  CALL gds.pageRank.stream($projection, {
    sourceNodes: [$root], relationshipWeightProperty: 'weight', dampingFactor: $damping, maxIterations: 50,
    tolerance: 1e-10, concurrency: 1
  }) YIELD nodeId, score
  RETURN nodeId, score AS rank, null AS degree, null AS route
  UNION ALL
  CALL gds.degree.stream($projection, {concurrency: 1}) YIELD nodeId, score
  RETURN nodeId, null AS rank, score AS degree, null AS route
  UNION ALL
  CALL gds.allShortestPaths.dijkstra.stream($projection, {sourceNode: $root, relationshipWeightProperty: 'cost'})
  YIELD targetNode, nodeIds
  RETURN targetNode AS nodeId, null AS rank, null AS degree, tail(nodeIds) AS route
}
WITH nodeId, max(rank) AS rank, max(degree) AS degree, collect(route)[0] AS route
WHERE 2 <= size(route) <= $max_hops + 1
// Every walk drifts toward hubs, so their rank is damped once more.
WITH route, rank / sqrt(degree) AS score
ORDER BY score DESC, route[-1]
WITH collect({route: route, score: score}) AS ranked
UNWIND ranked[..$limit] AS result
RETURN [node IN result.route | gds.util.asNode(node).id] AS path, result.score AS score, size(ranked) AS total
