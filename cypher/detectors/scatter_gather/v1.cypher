// Every start between a source's first and last anchor is tried.
WITH anchor
WHERE anchor.type = 'transfer' OR ($include_purchases AND anchor.type = 'purchase')
WITH anchor.sender AS source, min(anchor.time) AS first_start, max(anchor.time) AS last_start
CALL (source, first_start, last_start) {
  MATCH (scatter:Trx) USING INDEX SEEK scatter:Trx(sender, time)
  WHERE scatter.sender = source AND scatter.time >= first_start AND scatter.time <= last_start + $window
    AND (scatter.type = 'transfer' OR ($include_purchases AND scatter.type = 'purchase')) AND scatter.receiver <> source
  RETURN collect(scatter {.id, .time, via: scatter.receiver}) AS scatters, count(DISTINCT scatter.receiver) AS receivers
}
WITH source, last_start, scatters
WHERE receivers >= $min_count

// A route is one payment to an intermediary, with all that the intermediary then pays to one sink.
// What goes to a hub is not followed, and stays as a route without a sink.
CALL (source, scatters) {
  UNWIND scatters AS scatter
  WITH scatter, COLLECT {
    MATCH (gather:Trx) USING INDEX SEEK gather:Trx(sender, time)
    WHERE gather.sender = scatter.via AND gather.time >= scatter.time AND gather.time <= scatter.time + $window
    RETURN gather LIMIT $max_payments + 1
  } AS onward
  UNWIND CASE WHEN size(onward) > $max_payments THEN [null] ELSE [
    gather IN onward
    WHERE (gather.type = 'transfer' OR ($include_purchases AND gather.type = 'purchase'))
      AND gather.receiver <> source AND gather.receiver <> scatter.via
  ] END AS gather
  WITH scatter, gather ORDER BY scatter.time, scatter.id, gather.time, gather.id
  WITH gather.receiver AS sink, scatter, collect(gather {.id, .time}) AS gathers
  WITH sink, scatter {.*, gathers: gathers} AS route ORDER BY route.time, route.id
  RETURN sink, collect(route) AS routes, count(DISTINCT route.via) AS intermediaries
}
WITH source, last_start, sink, routes,
  [power IN range(toInteger(log(size(routes)) / log(2)) + 1, 0, -1) | toInteger(2 ^ power)] AS strides
WHERE sink IS NULL OR intermediaries >= $min_count

// A route counts for the windows that start from `opens` to its own time: those in which it is its intermediary's first.
// So a window's intermediaries are the routes opened by its start, less those already past.
CALL (routes) {
  UNWIND routes AS route
  WITH route.via AS via, collect(route) AS own
  UNWIND range(0, size(own) - 1) AS at
  WITH own[at].gathers[0].time - $window AS earliest, CASE WHEN at > 0 THEN own[at - 1].time END AS previous
  WITH CASE WHEN previous >= earliest THEN previous + 1 ELSE earliest END AS opens ORDER BY opens
  RETURN collect(opens) AS opens
}
CALL (routes, opens, strides, last_start) {
  UNWIND range(0, size(routes) - 1) AS past
  WITH past, routes[past].time AS start
  WHERE start <= last_start AND (past = 0 OR routes[past - 1].time < start)
  WITH start, reduce(n = 0, stride IN strides | CASE WHEN opens[n + stride - 1] <= start THEN n + stride ELSE n END) - past AS count
  WHERE count >= $min_count
  WITH start, count ORDER BY start
  RETURN collect(start) AS starts, min([-count, start]) AS widest
}
WITH source, sink, routes, strides, starts, -widest[0] AS count, widest[1] AS start
WHERE sink IS NULL OR count IS NOT NULL

// Of the matching windows that hold a route's first payment, the latest reaches furthest.
WITH source, sink, routes, count, start, COLLECT {
  UNWIND routes AS route
  WITH route, reduce(n = 0, stride IN strides | CASE WHEN starts[n + stride - 1] <= route.time THEN n + stride ELSE n END) AS n
  WHERE n > 0 AND route.gathers[0].time <= starts[n - 1] + $window
  RETURN route {.*, gathers: [gather IN route.gathers WHERE gather.time <= starts[n - 1] + $window]}
} AS matched
UNWIND CASE WHEN sink IS NULL THEN range(1, size(routes)) ELSE [1] END AS repeat
RETURN
  CASE WHEN sink IS NULL THEN 'transfers to a hub with over max_payments payments, which were not followed further' END AS skipped,
  [source, sink] AS centre,
  [source, sink] + [route IN matched | route.via] AS customers,
  COLLECT {
    UNWIND [route IN matched WHERE route.time >= start AND route.gathers[0].time <= start + $window] AS route
    UNWIND [route {.id, .time}] + [gather IN route.gathers WHERE gather.time <= start + $window] AS payment
    WITH DISTINCT payment, payment.id <> route.id AS second
    RETURN payment.id ORDER BY payment.time, second, payment.id
  } AS transactions,
  COLLECT { UNWIND matched AS route UNWIND [route] + route.gathers AS payment RETURN DISTINCT payment.id } AS related,
  0.9 - 0.35 * $min_count / count AS score,
  {intermediaries: count} AS facts
