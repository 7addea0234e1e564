MATCH (:Customer {id: $customer})
RETURN COLLECT {
  CALL () {
    MATCH (trx:Trx) USING INDEX SEEK trx:Trx(sender, time)
    WHERE trx.sender = $customer AND trx.time >= $start AND trx.time <= $end
    RETURN trx ORDER BY trx.sender DESC, trx.time DESC LIMIT $limit
    UNION
    MATCH (trx:Trx) USING INDEX SEEK trx:Trx(receiver, time)
    WHERE trx.receiver = $customer AND trx.time >= $start AND trx.time <= $end
    RETURN trx ORDER BY trx.receiver DESC, trx.time DESC LIMIT $limit
  }
  RETURN [trx.id, trx.time] ORDER BY trx.time DESC LIMIT $limit
} AS payments
