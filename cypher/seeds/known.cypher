UNWIND $ids AS id
MATCH (customer:Customer {id: id})
RETURN id
