CALL () {
  MATCH (alert:Alert)
  WITH alert.detector AS detector, alert.status AS status, count(*) AS count
  RETURN collect([detector, status, count]) AS alerts
}
CALL () {
  MATCH (sweep:Sweep)
  WITH CASE WHEN sweep.status = 'running' AND sweep.lease < timestamp() THEN 'abandoned' ELSE sweep.status END AS status,
    count(*) AS count, sum(sweep.finished - sweep.started) / 1e6 AS seconds
  RETURN collect([status, count, seconds]) AS sweeps
}
CALL () {
  MATCH (destination:Destination)
  CALL (destination) {
    MATCH (delivery:Delivery {destination: destination.name})
    WHERE delivery.id IS NOT NULL
    RETURN count(delivery.due) AS waiting, count(*) - count(delivery.due) AS failed
  }
  RETURN collect([split(destination.name, ':')[0], waiting, failed]) AS outbox
}
RETURN alerts, sweeps, outbox, COUNT { (:Trx) } AS payments, COUNT { (:Customer) } AS customers,
  COUNT { (schedule:Schedule) WHERE schedule.due < $overdue_before } AS overdue,
  coalesce(COLLECT { MATCH (ledger:Ledger) RETURN ledger.received }[0], 0) AS received
