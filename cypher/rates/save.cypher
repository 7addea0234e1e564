CALL () {
  UNWIND $dropped AS each
  MATCH (rate:Rate {currency: each[0], day: each[1]})
  DELETE rate
}
UNWIND $changed AS each
MERGE (rate:Rate {currency: each[0], day: each[1]})
SET rate.rate = each[2]
