// The largest payment between each two customers stands for their tie.
UNWIND $pairs AS pair
CALL (pair) {
  UNWIND [pair, reverse(pair)] AS parties
  MATCH (payment:Trx) USING INDEX SEEK payment:Trx(sender, receiver, time)
  WHERE payment.sender = parties[0] AND payment.receiver = parties[1] AND $from <= payment.time <= $to
  RETURN payment.id AS id ORDER BY payment.amount DESC, payment.id LIMIT 1
}
RETURN pair, id AS payment
