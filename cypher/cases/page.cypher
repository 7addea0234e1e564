MATCH (found:AlertCase)
WHERE $first <= found.id < $before
  AND ($status IS NULL OR found.status = $status) AND ($assignee IS NULL OR found.assignee = $assignee)
WITH found ORDER BY found.id DESC LIMIT $limit
RETURN properties(found) AS found, COLLECT {
  MATCH (alert:Alert {case_id: found.id})
  RETURN alert {.id, .customers} AS member ORDER BY alert.score DESC, alert.id DESC
} AS alerts
