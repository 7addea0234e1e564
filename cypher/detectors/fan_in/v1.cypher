// Every start between a centre's first and last anchor is tried.
WITH anchor
WHERE anchor.type = 'transfer' OR ($include_purchases AND anchor.type = 'purchase')
WITH anchor.receiver AS centre, min(anchor.time) AS first_start, max(anchor.time) AS last_start
CALL (centre, first_start, last_start) {
  MATCH (payment:Trx) USING INDEX SEEK payment:Trx(receiver, time)
  WHERE payment.receiver = centre AND payment.time >= first_start AND payment.time <= last_start + $window
    AND (payment.type = 'transfer' OR ($include_purchases AND payment.type = 'purchase')) AND payment.sender <> centre
  WITH payment {.id, .time, party: payment.sender} ORDER BY payment.time, payment.id
  RETURN collect(payment) AS payments, count(DISTINCT payment.party) AS parties
}
WITH centre, first_start, last_start, payments, ($window + 3) / 4 AS quarter
WHERE parties >= $min_count

// A payment counts for the windows that start from `opens` to its own time: those in which it is its party's first.
// So a window's parties are the payments opened by its start, less those already past, and no window is read through.
CALL (payments) {
  UNWIND payments AS payment
  WITH payment.party AS party, collect(payment.time) AS times
  UNWIND range(0, size(times) - 1) AS at
  WITH CASE WHEN at > 0 AND times[at - 1] >= times[at] - $window THEN times[at - 1] + 1 ELSE times[at] - $window END AS opens
  ORDER BY opens
  RETURN collect(opens) AS opens
}
CALL (payments, opens, last_start, quarter) {
  WITH [power IN range(toInteger(log(size(opens)) / log(2)) + 1, 0, -1) | toInteger(2 ^ power)] AS strides
  UNWIND range(0, size(payments) - 1) AS past
  WITH strides, past, payments[past].time AS start
  WHERE start <= last_start AND (past = 0 OR payments[past - 1].time < start)
  WITH start, reduce(n = 0, stride IN strides | CASE WHEN opens[n + stride - 1] <= start THEN n + stride ELSE n END) - past AS count
  WHERE count >= $min_count
  WITH (start - (start % quarter + quarter) % quarter) / quarter AS number, collect({start: start, count: count}) AS fans
  RETURN collect({number: number, fans: fans}) AS quarters
}
WITH centre, first_start, last_start, payments, quarter, quarters
WHERE size(quarters) > 0

// The centre's own history, as windows that start at every quarter of a window.
CALL (centre, first_start, last_start, quarter) {
  MATCH (payment:Trx) USING INDEX SEEK payment:Trx(receiver, time)
  WHERE payment.receiver = centre
    AND payment.time >= first_start - $history - 4 * quarter AND payment.time <= last_start + $history + 8 * quarter
    AND (payment.type = 'transfer' OR ($include_purchases AND payment.type = 'purchase')) AND payment.sender <> centre
  WITH DISTINCT payment.sender AS party, (payment.time - (payment.time % quarter + quarter) % quarter) / quarter AS number
  UNWIND range(number - 3, number) AS first
  WITH first, count(DISTINCT party) AS count
  RETURN collect({first: first, count: count}) AS history
}
CALL (quarters, history, quarter) {
  UNWIND quarters AS each
  // A fan lies within five quarters. Only the windows clear of those are its history.
  WITH each, reduce(
    most = 0, other IN history |
    CASE WHEN other.count > most AND (0 < each.number - 3 - other.first <= $history / quarter
      OR 0 < other.first - each.number - 4 <= $history / quarter) THEN other.count ELSE most END
  ) AS usual
  UNWIND [fan IN each.fans WHERE fan.count >= $min_ratio * usual - 1e-9] AS fan
  WITH each.number AS number, fan {.*, usual: usual} ORDER BY fan.count DESC, fan.start
  WITH number, collect(fan)[0] AS widest, [min(fan.start), max(fan.start) + $window] AS span
  ORDER BY widest.count DESC, widest.start
  RETURN collect(widest)[0] AS widest, collect(span) AS spans
}
WITH centre, payments, widest, [payment IN payments WHERE any(span IN spans WHERE span[0] <= payment.time <= span[1])] AS all
WHERE widest IS NOT NULL
RETURN
  [centre] AS centre,
  [centre] + [payment IN all | payment.party] AS customers,
  [payment IN all WHERE 0 <= payment.time - widest.start <= $window | payment.id] AS transactions,
  [payment IN all | payment.id] AS related,
  0.8 - 0.35 * $min_count / widest.count AS score,
  {counterparties: widest.count, usual: widest.usual} AS facts
