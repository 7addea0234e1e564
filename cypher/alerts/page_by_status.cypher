// SORT stands for score or created. Each status is read in the index's own order, and only as far as one page.
UNWIND $statuses AS status
CALL (status) {
  MATCH (alert:Alert)
  USING INDEX SEEK alert:Alert(status, SORT, id)
  WHERE alert.status = status AND $floor <= alert.SORT <= $after_value AND alert.id IS NOT NULL
    AND ($after_id IS NULL OR alert.SORT < $after_value OR alert.id < $after_id)
  // The filter goes here.
  RETURN alert ORDER BY alert.status DESC, alert.SORT DESC, alert.id DESC LIMIT $limit
}
WITH alert ORDER BY alert.SORT DESC, alert.id DESC LIMIT $limit
RETURN alert {.*, times: null, match: null, judged_transactions: null} AS alert
