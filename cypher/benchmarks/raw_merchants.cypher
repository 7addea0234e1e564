UNWIND $ids AS id
MATCH (customer:Customer {id: id})
SET customer:Merchant
