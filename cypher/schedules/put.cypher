// Saving the same timing again keeps a slot that is already due.
MERGE (schedule:Schedule {name: $name})
SET schedule.name = schedule.name
WITH schedule, properties(schedule) AS before
SET schedule.request = $request,
  schedule.due = CASE WHEN before.cron = $cron AND before.timezone = $timezone THEN before.due ELSE $due END,
  schedule.cron = $cron, schedule.timezone = $timezone
RETURN properties(schedule) AS schedule, before
