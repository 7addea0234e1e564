WITH datetime({epochSeconds: 0}) AS epoch
UNWIND range(0, size($id) - 1) AS row
MATCH (sender:Customer {id: $sender[row]})
MATCH (receiver:Customer {id: $receiver[row]})
OPTIONAL MATCH (product:Product {id: $product[row]})
CREATE (sender)-[:TRX_S]->(trx:Trx {
  id: $id[row], time: $time[row], at: epoch + duration({microseconds: $time[row]}),
  sender: $sender[row], receiver: $receiver[row], amount: $value[row], amount_text: $amount[row],
  currency: $currency[row], type: $type[row], product: $product[row], status: $status[row], channel: $channel[row],
  acquirer: $acquirer[row], country: $country[row], attributes: $attributes[row], import_id: '0123456789abcdef', line: $line[row]
})-[:TRX_R]->(receiver)
FOREACH (_ IN CASE WHEN product IS NULL THEN [] ELSE [1] END | CREATE (trx)-[:FOR]->(product))
