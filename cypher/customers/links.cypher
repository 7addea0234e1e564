// Each customer's latest payments, out and in, per counterparty and currency. A large merchant costs no more than $most.
UNWIND $ids AS id
MATCH (customer:Customer {id: id})
CALL (id) {
  CALL (id) {
    MATCH (trx:Trx)
    USING INDEX SEEK trx:Trx(sender, time)
    WHERE trx.sender = id AND trx.time IS NOT NULL
    RETURN trx ORDER BY trx.sender DESC, trx.time DESC LIMIT $most
    UNION
    MATCH (trx:Trx)
    USING INDEX SEEK trx:Trx(receiver, time)
    WHERE trx.receiver = id AND trx.time IS NOT NULL
    RETURN trx ORDER BY trx.receiver DESC, trx.time DESC LIMIT $most
  }
  WITH trx.sender AS sender, trx.receiver AS receiver, trx.currency AS currency,
    collect(trx.amount_text) AS amounts, min(trx.time) AS first, max(trx.time) AS last
  RETURN collect([sender, receiver, currency, amounts, first, last]) AS links
}
RETURN id, links, COUNT { (customer)-[:TRX_S]->() } > $most OR COUNT { (customer)<-[:TRX_R]-() } > $most AS cut
