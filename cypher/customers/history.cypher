CALL () {
  MATCH (trx:Trx)
  USING INDEX SEEK trx:Trx(sender, time)
  WHERE trx.sender = $id AND trx.time <= $time AND (trx.time < $time OR $after_id IS NULL OR trx.id < $after_id)
  RETURN trx ORDER BY trx.sender DESC, trx.time DESC, trx.id DESC LIMIT $limit
  UNION
  MATCH (trx:Trx)
  USING INDEX SEEK trx:Trx(receiver, time)
  WHERE trx.receiver = $id AND trx.time <= $time AND (trx.time < $time OR $after_id IS NULL OR trx.id < $after_id)
  RETURN trx ORDER BY trx.receiver DESC, trx.time DESC, trx.id DESC LIMIT $limit
}
RETURN trx {.*, at: null} AS trx
ORDER BY trx.time DESC, trx.id DESC
LIMIT $limit
