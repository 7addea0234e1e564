// Saving the same timing again keeps a slot that is already due.
MERGE (schedule:Schedule {name: $name})
SET schedule.request = $request
SET schedule.due = CASE WHEN schedule.cron = $cron AND schedule.timezone = $timezone THEN schedule.due ELSE $due END
SET schedule.cron = $cron, schedule.timezone = $timezone
RETURN properties(schedule) AS schedule
