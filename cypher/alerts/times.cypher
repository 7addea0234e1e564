UNWIND $ids AS id
MATCH (trx:Trx {id: id})
RETURN collect(id) AS ids, collect(trx.time) AS times
