// Who dealt with whom, in either direction. A step onto a customer weighs less the more counterparties they have,
// so that a supermarket does not make all its shoppers close. `cost` counts hops, and breaks ties away from hubs.
CALL () {
  MATCH (customer:Customer)
  CALL (customer) {
    MATCH (customer)-[:TRX_S|TRX_R]-(payment)-[:TRX_S|TRX_R]-(other)
    WHERE other <> customer AND $from <= payment.time <= $to AND payment.amount >= $min_amount
    WITH other, count(*) AS payments
    RETURN collect([id(other), payments]) AS links
  }
  UNWIND links AS link
  RETURN link[0] AS source, id(customer) AS target,
    (1 + log(link[1])) / sqrt(size(links)) AS weight, 1 + log(size(links)) / 1000 AS cost
  UNION ALL
  // One root above all the seeds lets one search serve them all.
  UNWIND $seeds AS seed
  MATCH (customer:Customer {id: seed})
  RETURN $root AS source, id(customer) AS target, 1.0 AS weight, 1.0 AS cost
}
WITH gds.graph.project($projection, source, target, {relationshipProperties: {weight: weight, cost: cost}}) AS graph
RETURN graph.nodeCount AS nodes
