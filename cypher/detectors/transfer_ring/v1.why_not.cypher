// The shortest ring that would match if order did not count, with one route for each customer reached.
WITH payment AS first
WHERE (first.type = 'transfer' OR ($include_purchases AND first.type = 'purchase')) AND first.sender <> first.receiver
WITH first, reduce(
  routes = [{customer: first.receiver, hops: [first]}], taken IN range(1, $max_hops - 1) |
  CASE WHEN size(routes) > $max_payments THEN routes ELSE routes + reduce(new = [], found IN COLLECT {
    UNWIND [route IN routes WHERE size(route.hops) = taken AND route.customer <> first.sender] AS route
    MATCH (hop:Trx) USING INDEX SEEK hop:Trx(sender, time)
    WHERE hop.sender = route.customer AND hop.time >= first.time - $window AND hop.time <= first.time + $window
      AND (hop.type = 'transfer' OR ($include_purchases AND hop.type = 'purchase'))
      AND none(known IN routes WHERE known.customer = hop.receiver)
      AND ($tolerance IS NULL OR abs(first.amount - hop.amount * CASE
        WHEN coalesce(hop.currency, '') = coalesce(first.currency, '') THEN 1.0
        ELSE $rates[hop.currency][(hop.time - $rates_from) / $day]
          / $rates[first.currency][(first.time - $rates_from) / $day]
      END) <= first.amount * ($tolerance + 1e-12))
    RETURN {customer: hop.receiver, hops: route.hops + [hop]}
    ORDER BY hop.receiver <> first.sender, hop.receiver, hop.time DESC LIMIT $max_payments
  } | CASE WHEN new[-1].customer = found.customer THEN new ELSE new + [found] END) END
) AS routes
UNWIND [route IN routes WHERE route.customer = first.sender | route.hops] AS ring
// Every ring steps back in time once, where it closes. One more step back is what stops a match.
WITH ring, [at IN range(0, size(ring) - 1) WHERE ring[at].time < ring[at - 1].time] AS steps_back
WHERE size(steps_back) > 1
CALL (ring, steps_back) {
  UNWIND steps_back AS at
  RETURN at, ring[at - 1].time - ring[at].time AS early ORDER BY early, at LIMIT 1
}
RETURN [each IN ring | each.sender] AS customers, [each IN ring | each.id] AS transactions, {at: at, early: early} AS facts
