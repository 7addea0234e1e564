// The shortest way back that would match if order did not count, with one route for each customer reached.
WITH payment AS purchase
WHERE purchase.type = 'purchase' AND purchase.sender <> purchase.receiver
WITH purchase, reduce(
  routes = [{customer: purchase.sender, hops: []}], taken IN range(0, $max_hops - 1) |
  routes + reduce(new = [], found IN COLLECT {
    UNWIND [route IN routes WHERE size(route.hops) = taken AND route.customer <> purchase.receiver] AS route
    MATCH (hop:Trx) USING INDEX SEEK hop:Trx(receiver, time)
    WHERE hop.receiver = route.customer AND hop.time >= purchase.time - $window AND hop.time <= purchase.time + $window
      AND ($include_refunds OR hop.type <> 'refund') AND none(known IN routes WHERE known.customer = hop.sender)
      AND ($tolerance IS NULL OR abs(purchase.amount - hop.amount * CASE
        WHEN coalesce(hop.currency, '') = coalesce(purchase.currency, '') THEN 1.0
        ELSE $rates[hop.currency][(hop.time - $rates_from) / $day]
          / $rates[purchase.currency][(purchase.time - $rates_from) / $day]
      END) <= purchase.amount * ($tolerance + 1e-12))
    RETURN {customer: hop.sender, hops: [hop] + route.hops}
    ORDER BY hop.sender <> purchase.receiver, hop.sender, hop.time DESC LIMIT 500
  } | CASE WHEN new[-1].customer = found.customer THEN new ELSE new + [found] END)
) AS routes
UNWIND [route IN routes WHERE route.customer = purchase.receiver | [purchase] + route.hops] AS ring
UNWIND [at IN range(1, size(ring) - 1) WHERE ring[at].time < ring[at - 1].time][..1] AS at
RETURN [each IN ring | each.sender] AS customers, [each IN ring | each.id] AS transactions,
  {at: at, early: ring[at - 1].time - ring[at].time} AS facts
