// The form in the literature: an undirected path of variable length, with its amounts tested afterwards.
MATCH (purchase:Trx)
WHERE $from <= purchase.time <= $to AND purchase.type = 'purchase'
MATCH (buyer:Customer)-[:TRX_S]->(purchase)-[:TRX_R]->(seller:Customer)
MATCH way = (seller)-[:TRX_S|TRX_R*2..6]-(buyer)
WITH purchase, way, [node IN nodes(way) WHERE node:Trx] AS hops
WHERE all(hop IN hops WHERE hop <> purchase AND abs(hop.amount - purchase.amount) <= purchase.amount * 0.2)
RETURN DISTINCT [node IN nodes(way) WHERE node:Customer | node.id] AS customers
