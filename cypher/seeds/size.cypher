RETURN COUNT { (:Customer) } AS customers, COUNT { (:Trx) } AS payments,
  COLLECT { MATCH (customer:Customer) RETURN max(id(customer)) }[0] AS last_node
