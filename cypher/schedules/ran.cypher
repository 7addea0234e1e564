MATCH (schedule:Schedule {name: $name})
SET schedule.last_sweep = $sweep, schedule.last_slot = $slot
