// Keep the sought payment on the left of each time bound. Neo4j 5 turns `a.time <= hop.time` into a filter, and the
// seek then reads the customer's whole past.
WITH anchor AS purchase
WHERE purchase.type = 'purchase' AND purchase.sender <> purchase.receiver
  // Buyers seldom receive anything, so this one seek settles most purchases.
  AND EXISTS {
    MATCH (last_hop:Trx) USING INDEX SEEK last_hop:Trx(receiver, time)
    WHERE last_hop.receiver = purchase.sender
      AND last_hop.time >= purchase.time AND last_hop.time <= purchase.time + $window
  }

// Walk back from the buyer. A route is a row of customers; a leg holds every payment that can carry the money from
// one to the next, so repeated payments never multiply into paths. `deadline` is the last moment to reach the first.
WITH purchase, reduce(
  routes = [{customers: [purchase.sender], legs: [], deadline: purchase.time + $window}],
  hops IN range(1, $max_hops) |
  [route IN routes WHERE route.customers[0] = purchase.receiver] + COLLECT {
    UNWIND [route IN routes WHERE route.customers[0] <> purchase.receiver] AS route
    WITH route, COLLECT {
      CALL (purchase, route, hops) {
        UNWIND CASE WHEN hops < $max_hops THEN [route.customers[0]] ELSE [] END AS payee
        MATCH (hop:Trx) USING INDEX SEEK hop:Trx(receiver, time)
        WHERE hop.receiver = payee AND hop.time >= purchase.time AND hop.time <= route.deadline
        RETURN hop
        UNION ALL
        // With no hop to spare, only the seller can close the ring.
        UNWIND CASE WHEN hops = $max_hops THEN [route.customers[0]] ELSE [] END AS payee
        MATCH (hop:Trx) USING INDEX SEEK hop:Trx(sender, receiver, time)
        WHERE hop.sender = purchase.receiver AND hop.receiver = payee
          AND hop.time >= purchase.time AND hop.time <= route.deadline
        RETURN hop
      }
      WITH hop
      WHERE NOT hop.sender IN route.customers AND ($include_refunds OR hop.type <> 'refund')
      // Null where the currencies differ and a rate is missing.
      WITH hop, abs(purchase.amount - hop.amount * CASE
        WHEN coalesce(hop.currency, '') = coalesce(purchase.currency, '') THEN 1.0
        ELSE $rates[hop.currency][(hop.time - $rates_from) / $day]
          / $rates[purchase.currency][(purchase.time - $rates_from) / $day]
      END) AS gap
      // The margin absorbs floating-point error, so that an amount exactly on the bound is in.
      WHERE $tolerance IS NULL OR gap <= purchase.amount * ($tolerance + 2e-15 * (1 + $tolerance))
      RETURN hop {.sender, .time, .id, gap: gap}
      ORDER BY hop.sender, hop.time, hop.id
    } AS found
    // One leg per sender. Cypher allows no aggregation inside reduce(), so the sorted list is cut by hand.
    WITH route, found,
      [at IN range(0, size(found) - 1) WHERE at = 0 OR found[at].sender <> found[at - 1].sender] + size(found) AS cuts
    UNWIND [at IN range(1, size(cuts) - 1) | found[cuts[at - 1]..cuts[at]]] AS leg
    RETURN {customers: [leg[0].sender] + route.customers, legs: [leg] + route.legs, deadline: leg[-1].time}
  }
) AS routes
UNWIND [route IN routes WHERE route.customers[0] = purchase.receiver] AS route

// Walk forward again, and drop the payments that leave before the money can have come.
WITH purchase, route.customers AS customers, tail(reduce(
  legs = [[{time: purchase.time}]], leg IN route.legs | legs + [[hop IN leg WHERE hop.time >= legs[-1][0].time]]
)) AS legs
WITH purchase, customers, legs, legs[-1][0].time - purchase.time AS elapsed, reduce(
  worst = 0.0, share IN [leg IN legs | CASE WHEN leg[0].gap = 0 THEN 0.0 ELSE leg[0].gap / purchase.amount END] |
  CASE WHEN share IS NULL OR share > 1 THEN 1.0 WHEN share > worst THEN share ELSE worst END
) AS worst_gap
RETURN
  [purchase.sender] + customers[..-1] AS customers,
  [purchase.id] + [leg IN legs | leg[0].id] AS transactions,
  reduce(ids = [], leg IN legs | ids + [hop IN tail(leg) | hop.id]) AS related,
  0.4 + 0.3 / (1 + 10 * worst_gap) + 0.2 * (1 - toFloat(elapsed) / $window) AS score,
  {hops: size(legs), elapsed_seconds: elapsed / 1e6, largest_gap: round(worst_gap, 6)} AS facts
