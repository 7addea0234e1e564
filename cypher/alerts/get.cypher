UNWIND $ids AS id
MATCH (alert:Alert {id: id})
RETURN alert {.*, times: null, match: null, judged_transactions: null} AS alert
