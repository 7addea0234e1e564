MATCH (customer:Customer {id: $id})
RETURN properties(customer) AS properties, customer:Merchant AS merchant,
  COUNT { (customer)-[:TRX_S]->() } AS sent, COUNT { (customer)<-[:TRX_R]-() } AS received,
  COUNT { (customer)<-[:INVOLVES]-() } AS alerts,
  COLLECT {
    MATCH (trx:Trx) USING INDEX SEEK trx:Trx(sender, time) WHERE trx.sender = $id AND trx.time IS NOT NULL
    RETURN trx.time ORDER BY trx.sender, trx.time LIMIT 1
  } + COLLECT {
    MATCH (trx:Trx) USING INDEX SEEK trx:Trx(sender, time) WHERE trx.sender = $id AND trx.time IS NOT NULL
    RETURN trx.time ORDER BY trx.sender DESC, trx.time DESC LIMIT 1
  } + COLLECT {
    MATCH (trx:Trx) USING INDEX SEEK trx:Trx(receiver, time) WHERE trx.receiver = $id AND trx.time IS NOT NULL
    RETURN trx.time ORDER BY trx.receiver, trx.time LIMIT 1
  } + COLLECT {
    MATCH (trx:Trx) USING INDEX SEEK trx:Trx(receiver, time) WHERE trx.receiver = $id AND trx.time IS NOT NULL
    RETURN trx.time ORDER BY trx.receiver DESC, trx.time DESC LIMIT 1
  } AS ends
