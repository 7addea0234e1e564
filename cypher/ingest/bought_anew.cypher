UNWIND range(0, size($product) - 1) AS row
MATCH (buyer:Customer {id: $sender[row]})
MATCH (product:Product {id: $product[row]})
CREATE (buyer)-[:BOUGHT]->(product)
