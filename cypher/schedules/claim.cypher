// The first write takes the lock, so of all the workers that saw this slot only one still finds it due.
MATCH (schedule:Schedule {name: $name})
SET schedule.name = schedule.name
WITH schedule
WHERE schedule.due = $slot
SET schedule.due = $due
RETURN schedule.request AS request, schedule.last_sweep AS last_sweep,
  EXISTS { (:Sweep {id: schedule.last_sweep, status: 'queued'}) } AS still_queued
