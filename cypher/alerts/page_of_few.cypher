// Follows one of the `among_*` queries. If that yields $most alerts, there is no row, and an ordered index is read instead.
WITH alert LIMIT $most
WITH collect(alert) AS few
WHERE size(few) < $most
RETURN COLLECT {
  UNWIND few AS alert
  WITH alert
  WHERE ($status IS NULL OR alert.status = $status)
    AND ($after_id IS NULL OR alert.SORT < $after_value OR alert.SORT = $after_value AND alert.id < $after_id)
  // The filter goes here.
  WITH alert ORDER BY alert.SORT DESC, alert.id DESC LIMIT $limit
  RETURN alert {.*, times: null, match: null, judged_transactions: null} AS shown
} AS alerts
