// A window ends at a receipt that left again. Every such end between a mule's first and last anchor is tried.
WITH anchor
WHERE (anchor.type = 'transfer' OR ($include_purchases AND anchor.type = 'purchase')) AND EXISTS {
  MATCH (out:Trx) USING INDEX SEEK out:Trx(sender, time)
  WHERE out.sender = anchor.receiver AND out.time >= anchor.time AND out.time <= anchor.time + $max_delay
    AND (out.type IN ['transfer', 'withdrawal'] OR ($include_purchases AND out.type = 'purchase'))
}
WITH anchor.receiver AS mule, min(anchor.time) AS first_end, max(anchor.time) AS last_end
CALL (mule, first_end, last_end) {
  MATCH (receipt:Trx) USING INDEX SEEK receipt:Trx(receiver, time)
  WHERE receipt.receiver = mule AND receipt.time >= first_end - $window AND receipt.time <= last_end
    AND (receipt.type = 'transfer' OR ($include_purchases AND receipt.type = 'purchase')) AND receipt.sender <> mule
  WITH receipt ORDER BY receipt.time, receipt.id
  RETURN collect(receipt) AS receipts, collect(receipt.time) AS times
}
WITH mule, first_end, receipts, times
WHERE size(times) >= $min_count
WITH mule, receipts, times,
  [at IN range($min_count - 1, size(times) - 1) WHERE times[at] >= first_end AND coalesce(times[at + 1] > times[at], true)] AS ends
WITH mule, receipts, times, size(ends) AS all_ends,
  [at IN ends WHERE at < $max_payments OR times[at - $max_payments] < times[at] - $window] AS ends

CALL (mule, receipts, times, ends) {
  UNWIND ends AS last
  UNWIND [at IN range(last - $max_payments + 1, last) WHERE at >= 0 AND times[at] >= times[last] - $window] AS at
  WITH at, collect(last) AS windows
  WITH receipts[at] AS receipt, windows
  WITH receipt, windows, COLLECT {
    MATCH (out:Trx) USING INDEX SEEK out:Trx(sender, time)
    WHERE out.sender = mule AND out.time >= receipt.time AND out.time <= receipt.time + $max_delay
    RETURN out LIMIT $max_payments + 1
  } AS outs
  WITH receipt, windows, size(outs) > $max_payments AS hub, COLLECT {
    UNWIND CASE WHEN size(outs) > $max_payments THEN [] ELSE outs END AS out
    WITH out
    // Money that goes back to its sender has not passed through.
    WHERE (out.type IN ['transfer', 'withdrawal'] OR ($include_purchases AND out.type = 'purchase'))
      AND out.receiver <> mule AND out.receiver <> receipt.sender
    // Null where the currencies differ and a rate is missing.
    RETURN out {.id, .time, party: out.receiver, value: out.amount * CASE
      WHEN coalesce(out.currency, '') = coalesce(receipt.currency, '') THEN 1.0
      ELSE $rates[out.currency][(out.time - $rates_from) / $day]
        / $rates[receipt.currency][(receipt.time - $rates_from) / $day]
    END} ORDER BY out.time, out.id
  } AS outs
  // It leaves in any one payment, or in the next few together. The margin absorbs floating-point error.
  WITH receipt, windows, hub, [
    way IN [out IN outs | [out]] + [count IN range(2, $max_parts) WHERE count <= size(outs) | outs[..count]]
    WHERE $tolerance IS NULL OR (receipt.amount > 0
      AND abs(reduce(sum = 0.0, out IN way | sum + out.value) - receipt.amount) <= receipt.amount * ($tolerance + 1e-13))
  ] AS ways
  WITH windows, hub, CASE WHEN size(ways) > 0 THEN receipt {.id, .time, party: receipt.sender, ways: ways} END AS pass
  UNWIND windows AS last
  WITH last, count(*) AS received, collect(pass) AS passes, max(pass.time) AS latest, max(hub) AS hub
  // One payment out cannot stand for several receipts.
  WITH last, received, passes, hub, CASE WHEN latest = times[last] AND size(passes) >= $min_count THEN size(COLLECT {
    UNWIND passes AS pass UNWIND pass.ways AS way RETURN DISTINCT way[-1].id LIMIT $max_payments
  }) ELSE 0 END AS exits
  WITH last, received, passes, hub, CASE WHEN exits < size(passes) THEN exits ELSE size(passes) END AS count
  ORDER BY count DESC, last
  RETURN sum(toInteger(hub)) AS busy_ends, collect(
    CASE WHEN count >= $min_count AND count >= $min_share * received - 1e-9
    THEN {count: count, received: received, passes: passes} END
  ) AS matches
}
WITH mule, matches, busy_ends + all_ends - size(ends) AS skipped
UNWIND matches[..1] + [each IN range(1, skipped) | null] AS best
WITH mule, best, CASE WHEN best IS NOT NULL THEN COLLECT {
  UNWIND matches AS each
  UNWIND each.passes AS pass
  WITH DISTINCT pass.id AS id, pass
  UNWIND [[pass]] + pass.ways AS way
  UNWIND way AS payment
  RETURN DISTINCT payment {.id, .party}
} END AS all
RETURN
  CASE WHEN best IS NULL THEN 'receipts of a hub with over max_payments payments in or out, which were not followed' END AS skipped,
  [mule] AS centre,
  [mule] + [payment IN all | payment.party] AS customers,
  COLLECT {
    UNWIND best.passes AS pass
    UNWIND [[pass]] + pass.ways AS way
    UNWIND way AS payment
    WITH DISTINCT payment.time AS time, payment.ways IS NULL AS leaves, payment.id AS id
    RETURN id ORDER BY time, leaves, id
  } AS transactions,
  [payment IN all | payment.id] AS related,
  0.85 - 0.35 * $min_count / best.count AS score,
  {passes: best.count, receipts: best.received} AS facts
