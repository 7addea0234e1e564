MATCH (alert:Alert)
