UNWIND $ids AS id
MATCH (customer:Customer {id: id})
WHERE NOT customer:Merchant
SET customer:Merchant
