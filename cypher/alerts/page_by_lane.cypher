// As page_by_status, within one detector's or one assignee's alerts: LANE stands for detector or assignee.
UNWIND $statuses AS status
CALL (status) {
  MATCH (alert:Alert)
  USING INDEX SEEK alert:Alert(LANE, status, SORT, id)
  WHERE alert.LANE = $LANE AND alert.status = status AND $floor <= alert.SORT <= $after_value AND alert.id IS NOT NULL
    AND ($after_id IS NULL OR alert.SORT < $after_value OR alert.id < $after_id)
  // The filter goes here.
  RETURN alert ORDER BY alert.LANE DESC, alert.status DESC, alert.SORT DESC, alert.id DESC LIMIT $limit
}
WITH alert ORDER BY alert.SORT DESC, alert.id DESC LIMIT $limit
RETURN alert {.*, times: null, match: null, judged_transactions: null} AS alert
