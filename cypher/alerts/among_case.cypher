MATCH (alert:Alert {case_id: $case})
USING INDEX alert:Alert(case_id)
