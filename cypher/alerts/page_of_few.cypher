// Follows one of the `among_*` queries.
WITH alert
WHERE alert.status IN $statuses AND alert.SORT <= $after_value
  AND ($after_id IS NULL OR alert.SORT < $after_value OR alert.id < $after_id)
// The filter goes here.
WITH alert ORDER BY alert.SORT DESC, alert.id DESC LIMIT $limit
RETURN alert {.*, times: null, match: null, judged_transactions: null} AS alert
