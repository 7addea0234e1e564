WITH anchor AS purchase
WHERE purchase.type = 'purchase' AND purchase.sender <> purchase.receiver
WITH purchase, COLLECT {
  MATCH (part:Trx) USING INDEX SEEK part:Trx(receiver, time)
  WHERE part.receiver = purchase.sender AND part.time >= purchase.time AND part.time <= purchase.time + $window
  RETURN part LIMIT $max_payments + 1
} AS received
WHERE size(received) > 1

// The margin absorbs floating-point error, so that an amount exactly on the bound is in.
WITH purchase, received, size(received) > $max_payments AS hub, $tolerance + 1e-13 AS slack,
  $rates[purchase.currency][(purchase.time - $rates_from) / $day] AS rate
WITH purchase, received, hub, slack, rate, purchase.amount * (1 - slack) AS low, purchase.amount * (1 + slack) AS high

// A part is a smaller payment to the buyer: from the seller, or from someone whom the seller has just paid enough.
// `value` is in the purchase's currency, and null where a rate is missing.
WITH purchase, hub, low, high, COLLECT {
  UNWIND CASE WHEN hub THEN [] ELSE received END AS part
  WITH part, part.amount * CASE WHEN coalesce(part.currency, '') = coalesce(purchase.currency, '') THEN 1.0
    ELSE $rates[part.currency][(part.time - $rates_from) / $day] / rate END AS value
  WHERE part.sender <> purchase.sender AND ($include_refunds OR part.type <> 'refund')
    AND (slack IS NULL OR 0 < value < purchase.amount * (1 - 1e-13))
  WITH part, value, CASE WHEN part.sender = purchase.receiver THEN [{id: part.id, value: value}] ELSE COLLECT {
    MATCH (funding:Trx) USING INDEX SEEK funding:Trx(sender, receiver, time)
    WHERE funding.sender = purchase.receiver AND funding.receiver = part.sender
      AND funding.time >= purchase.time AND funding.time <= part.time AND ($include_refunds OR funding.type <> 'refund')
    WITH funding, funding.amount * CASE WHEN coalesce(funding.currency, '') = coalesce(purchase.currency, '') THEN 1.0
      ELSE $rates[funding.currency][(funding.time - $rates_from) / $day] / rate END AS funded
    WHERE slack IS NULL OR value * (1 - slack) <= funded <= high
    RETURN {id: funding.id, value: funded} ORDER BY funding.time, funding.id
  } END AS paid_out
  WHERE size(paid_out) > 0
  RETURN part {.id, .time, .sender, value: value, paid_out: paid_out} ORDER BY part.time, part.id
} AS parts
WHERE hub OR size(parts) > 1
WITH purchase, hub, low, high, parts, COLLECT { UNWIND parts AS part UNWIND part.paid_out AS out RETURN DISTINCT out } AS paid_out
// One small payment from the seller cannot stand behind many parts.
WHERE hub OR low IS NULL OR reduce(sum = 0.0, out IN paid_out | sum + out.value) >= low

// Some of the parts must add up, so that one more payment cannot hide a match. Of sums closer together than the band
// is wide, the least and the greatest reach it if any does, and so only those are carried on.
WITH purchase, hub, low, parts, paid_out, CASE WHEN low IS NULL THEN [{parts: parts}] ELSE reduce(
  sums = [{sum: 0.0, parts: []}], part IN parts |
  CASE WHEN size(sums) > 1000 THEN sums ELSE COLLECT {
    WITH COLLECT {
      UNWIND sums + [each IN sums WHERE each.sum + part.value <= high | {sum: each.sum + part.value, parts: each.parts + [part]}] AS each
      RETURN each {.*, band: [size(each.parts) > 1, floor(each.sum / (high - low))]} AS banded
      ORDER BY banded.band, banded.sum, size(banded.parts)
    } AS sorted
    UNWIND range(0, size(sorted) - 1) AS at
    WITH at, sorted
    WHERE at IN [0, size(sorted) - 1] OR sorted[at - 1].band <> sorted[at + 1].band
    RETURN sorted[at]
  } END
) END AS sums
UNWIND [limit IN [
  {met: hub, skipped: 'purchases by a hub that received over max_payments payments in the window'},
  {met: size(sums) > 1000, skipped: 'purchases with too many possible sums at this tolerance, of which the earliest were tried'}
] WHERE limit.met] + COLLECT {
  UNWIND sums AS each
  WITH each
  WHERE size(each.parts) > 1 AND (low IS NULL OR each.sum >= low)
  RETURN each ORDER BY abs(each.sum - purchase.amount), size(each.parts) DESC LIMIT 1
} AS best
WITH purchase, parts, paid_out, best, best.sum / purchase.amount - 1 AS gap, best.parts[-1].time - purchase.time AS elapsed
RETURN
  best.skipped AS skipped,
  [purchase.sender, purchase.receiver] AS centre,
  [purchase.sender, purchase.receiver] + [part IN parts | part.sender] AS customers,
  [purchase.id] + COLLECT { UNWIND best.parts AS part UNWIND [part.paid_out[0].id, part.id] AS id RETURN DISTINCT id } AS transactions,
  [each IN parts + paid_out | each.id] AS related,
  0.45 + 0.3 / (1 + 10 * coalesce(abs(gap), 1)) + 0.15 * (1 - toFloat(elapsed) / $window) AS score,
  {parts: size(best.parts), gap: round(gap, 6), elapsed_seconds: elapsed / 1e6} AS facts
