"""Everything that finds fraud. A detector knows nothing of alerts, HTTP or schedules."""
