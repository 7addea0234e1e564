// One that has an alert is remembered, so that it gets its id and its alert back if it forms again.
MATCH (community:Community)
WHERE community.analysis <> $run
SET community.current = false
WITH community WHERE NOT community.alerted
DELETE community
