WITH anchor AS first, anchor.time + $window AS deadline
WHERE (first.type = 'transfer' OR ($include_purchases AND first.type = 'purchase')) AND first.sender <> first.receiver
  AND EXISTS {
    MATCH (last:Trx) USING INDEX SEEK last:Trx(receiver, time)
    WHERE last.receiver = first.sender AND last.time >= first.time AND last.time <= deadline
  }

// Follow the money hop by hop, and gather each transfer that it can take, with its `place` in the chain. The frontier
// has one entry per customer, the earliest arrival, so the work grows with transfers and never with paths.
WITH first, deadline, reduce(
  seen = [first {.sender, .receiver, .time, .id, place: 1}], place IN range(2, $max_hops) |
  CASE WHEN seen[-1].place < place - 1 OR size(seen) > $max_payments THEN seen ELSE seen + COLLECT {
    WITH COLLECT { UNWIND seen AS hop RETURN hop ORDER BY hop.receiver, hop.time, hop.place } AS sorted
    UNWIND [at IN range(0, size(sorted) - 1) WHERE at = 0 OR sorted[at].receiver <> sorted[at - 1].receiver | sorted[at]] AS entry
    WITH entry
    WHERE entry.place = place - 1 AND entry.receiver <> first.sender
    WITH entry, COUNT {
      MATCH (hop:Trx) USING INDEX SEEK hop:Trx(sender, time)
      WHERE hop.sender = entry.receiver AND hop.time >= entry.time AND hop.time <= deadline
      RETURN hop LIMIT $max_payments + 1
    } > $max_payments AS hub
    UNWIND CASE WHEN hub THEN [entry {.*, place: place, hub: true}] ELSE [] END + COLLECT {
      CALL (first, deadline, entry, hub) {
        UNWIND CASE WHEN hub THEN [] ELSE [entry.receiver] END AS payer
        MATCH (hop:Trx) USING INDEX SEEK hop:Trx(sender, time)
        WHERE hop.sender = payer AND hop.time >= entry.time AND hop.time <= deadline
        RETURN hop
        UNION ALL
        // Out of a hub, the money is followed only to the origin and to those who pay the origin.
        UNWIND CASE WHEN hub THEN [first.sender] + COLLECT {
          MATCH (last:Trx) USING INDEX SEEK last:Trx(receiver, time)
          WHERE last.receiver = first.sender AND last.time >= entry.time AND last.time <= deadline
          RETURN last.sender LIMIT $max_payments
        } ELSE [] END AS payee
        WITH DISTINCT payee
        MATCH (hop:Trx) USING INDEX SEEK hop:Trx(sender, receiver, time)
        WHERE hop.sender = entry.receiver AND hop.receiver = payee AND hop.time >= entry.time AND hop.time <= deadline
        RETURN hop LIMIT $max_payments
      }
      WITH hop
      WHERE (hop.type = 'transfer' OR ($include_purchases AND hop.type = 'purchase')) AND hop.receiver <> entry.receiver
      // Null where the currencies differ and a rate is missing.
      WITH hop, abs(first.amount - hop.amount * CASE
        WHEN coalesce(hop.currency, '') = coalesce(first.currency, '') THEN 1.0
        ELSE $rates[hop.currency][(hop.time - $rates_from) / $day]
          / $rates[first.currency][(first.time - $rates_from) / $day]
      END) AS gap
      // The margin absorbs floating-point error, so that an amount exactly on the bound is in.
      WHERE $tolerance IS NULL OR gap <= first.amount * ($tolerance + 2e-15 * (1 + $tolerance))
      RETURN hop {.sender, .receiver, .time, .id, gap: gap, place: place}
    } AS hop
    RETURN hop LIMIT $max_payments
  } END
) AS seen
WITH first, deadline, seen, any(hop IN seen WHERE hop.receiver = first.sender) AS closes,
  any(hop IN seen WHERE hop.hub) AS met_hub, size(seen) > $max_payments AS too_wide
WHERE closes OR met_hub OR too_wide

// A leg holds every transfer from one customer to another, so repeated payments never multiply into routes.
CALL (seen, closes) {
  UNWIND CASE WHEN closes THEN tail(seen) ELSE [] END AS hop
  WITH hop.sender AS sender, hop.receiver AS receiver, hop {.time, .id, .gap} AS transfer, min(hop.place) AS place
  ORDER BY transfer.time, transfer.id
  WITH sender, receiver, collect(transfer {.*, place: place}) AS hops
  RETURN collect({sender: sender, receiver: receiver, hops: hops}) AS legs
}

// Name the members by walking back from the origin. A transfer's place says whether the money can be there in the
// hops left, so only routes that lead somewhere are kept, the shortest first and no more than max_rings.
WITH first, met_hub, too_wide, reduce(
  walk = {routes: [{customers: [first.sender], legs: [], deadline: deadline}], crowded: false},
  left IN range($max_hops, 2, -1) |
  CASE WHEN all(route IN walk.routes WHERE route.customers[0] = first.receiver) THEN walk ELSE head(COLLECT {
    WITH [route IN walk.routes WHERE route.customers[0] = first.receiver] + COLLECT {
      UNWIND [route IN walk.routes WHERE route.customers[0] <> first.receiver] AS route
      UNWIND [leg IN legs WHERE leg.receiver = route.customers[0] AND NOT leg.sender IN route.customers] AS leg
      WITH route, leg.sender AS sender, [hop IN leg.hops WHERE hop.time <= route.deadline AND hop.place <= left] AS hops
      WHERE size(hops) > 0 AND (sender <> first.receiver OR size(route.customers) + 1 >= $min_hops)
      RETURN {customers: [sender] + route.customers, legs: [hops] + route.legs, deadline: hops[-1].time}
      ORDER BY hops[-1].place, sender, route.customers LIMIT $max_rings + 1
    } AS routes
    WITH routes, walk.crowded OR size(routes) > $max_rings AS crowded
    RETURN {routes: CASE WHEN crowded OR too_wide THEN routes[..1] ELSE routes END, crowded: crowded}
  }) END
) AS walk
WITH first, met_hub, too_wide, walk.crowded AS crowded,
  [route IN walk.routes WHERE route.customers[0] = first.receiver] AS routes
UNWIND [limit IN [
  {met: met_hub, skipped: 'transfers whose money met a hub with over max_payments payments, and was followed at most two hops past it'},
  {met: too_wide, skipped: 'transfers whose money spread over more than max_payments others, of which only the shortest ring is reported'},
  {met: crowded, skipped: 'transfers with over max_rings ways back, of which only the shortest is reported'}
] WHERE limit.met] + routes AS route

// Walk forward again, and drop the transfers that leave before the money can have come.
WITH first, route, tail(reduce(
  legs = [[{time: first.time}]], leg IN route.legs | legs + [[hop IN leg WHERE hop.time >= legs[-1][0].time]]
)) AS legs
WITH first, route, legs, legs[-1][0].time - first.time AS elapsed, reduce(
  worst = 0.0, share IN [leg IN legs | CASE WHEN leg[0].gap = 0 THEN 0.0 ELSE leg[0].gap / first.amount END] |
  CASE WHEN share IS NULL OR share > 1 THEN 1.0 WHEN share > worst THEN share ELSE worst END
) AS worst_gap
RETURN
  route.skipped AS skipped,
  [first.sender] + route.customers[..-1] AS customers,
  [first.id] + [leg IN legs | leg[0].id] AS transactions,
  reduce(ids = [], leg IN legs | ids + [hop IN tail(leg) | hop.id]) AS related,
  // Two people who pay each other back are common, and a long ring is not.
  0.75 - 1.1 / (size(legs) + 1) + 0.15 / (1 + 10 * worst_gap) + 0.1 * (1 - toFloat(elapsed) / $window) AS score,
  {hops: size(legs) + 1, elapsed_seconds: elapsed / 1e6} AS facts
