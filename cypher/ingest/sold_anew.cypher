UNWIND range(0, size($product) - 1) AS row
MATCH (seller:Customer {id: $receiver[row]})
MATCH (product:Product {id: $product[row]})
CREATE (product)-[:SOLD_BY]->(seller)
