// Node2Vec repeats only with a seed and on one thread.
CALL gds.node2vec.stream($projection, {
  relationshipWeightProperty: 'weight', embeddingDimension: 32, walkLength: 20, walksPerNode: $walks, windowSize: 5,
  iterations: 1, positiveSamplingFactor: 1.0, initialLearningRate: 0.05, randomSeed: 1, concurrency: 1
}) YIELD nodeId, embedding
RETURN nodeId AS node, embedding
ORDER BY node
