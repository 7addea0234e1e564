UNWIND $ids AS id
MATCH (payment:Trx {id: id})
