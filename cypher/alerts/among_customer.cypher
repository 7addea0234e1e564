MATCH (customer:Customer {id: $customer})<-[:INVOLVES]-(alert:Alert)
USING INDEX customer:Customer(id)
