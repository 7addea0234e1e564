UNWIND $ids AS id
MATCH (trx:Trx {id: id})
RETURN collect(trx {
  .id, .time, .sender, .receiver, .amount_text, .currency, .type, .product, .status, .channel, .acquirer, .country
}) AS transactions
