UNWIND $ids AS id
MATCH (customer:Customer {id: id})
RETURN id, customer:Merchant AS merchant, customer:Seed AS seed, COUNT { (customer)<-[:INVOLVES]-() } AS alerts
