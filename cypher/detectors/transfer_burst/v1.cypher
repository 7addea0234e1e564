WITH anchor.sender AS sender, anchor.receiver AS receiver, min(anchor.time) AS first_start, max(anchor.time) AS last_start
WHERE sender <> receiver
CALL (sender, receiver, first_start, last_start) {
  MATCH (payment:Trx) USING INDEX SEEK payment:Trx(sender, receiver, time)
  WHERE payment.sender = sender AND payment.receiver = receiver AND first_start <= payment.time <= last_start + $window
  WITH payment ORDER BY payment.time, payment.id
  RETURN collect(payment) AS payments, collect(payment.time) AS times
}
WITH sender, receiver, last_start, payments, times
WHERE size(times) >= $min_count

// A burst is the positions first..last. Each start gets its longest window, found by halving.
CALL (payments, times, last_start) {
  UNWIND range(0, size(times) - $min_count) AS first
  WITH first
  WHERE times[first] <= last_start AND times[first + $min_count - 1] <= times[first] + $window
  WITH first, reduce(
    last = first, stride IN [power IN range(toInteger(log(size(times)) / log(2)) + 1, 0, -1) | toInteger(2 ^ power)] |
    CASE WHEN times[last + stride] <= times[first] + $window THEN last + stride ELSE last END
  ) AS last
  // Of the windows that end together, the first holds all the others.
  WITH last, min(first) AS first
  WHERE $min_total = 0 OR EXISTS {
    UNWIND payments[first..last + 1] AS payment
    WITH payment, $rates[payment.currency][(payment.time - $rates_from) / $day] AS rate
    // Amounts add up in the base currency where they have a rate, and else in their own.
    WITH rate IS NOT NULL AS converted, CASE WHEN rate IS NULL THEN payment.currency END AS currency,
      sum(payment.amount * coalesce(rate, 1.0)) AS total
    WHERE total >= $min_total * (1 - 1e-13)
  }
  WITH first, last ORDER BY first
  RETURN collect([first, last]) AS bursts
}
WITH sender, receiver, payments, times, bursts
WHERE size(bursts) > 0
WITH sender, receiver, payments, times, bursts, reduce(
  best = bursts[0], burst IN bursts | CASE WHEN burst[1] - burst[0] > best[1] - best[0] THEN burst ELSE best END
) AS largest
WITH *, largest[1] - largest[0] + 1 AS count
RETURN
  [sender, receiver] AS customers,
  [payment IN payments[largest[0]..largest[1] + 1] | payment.id] AS transactions,
  COLLECT {
    UNWIND range(0, size(bursts) - 1) AS at
    WITH bursts[at] AS burst, CASE WHEN at = 0 THEN -1 ELSE bursts[at - 1][1] END AS listed
    UNWIND range(CASE WHEN burst[0] > listed THEN burst[0] ELSE listed + 1 END, burst[1]) AS position
    RETURN payments[position].id
  } AS related,
  0.8 - 0.4 * $min_count / count AS score,
  {count: count, elapsed_seconds: (times[largest[1]] - times[largest[0]]) / 1e6} AS facts
