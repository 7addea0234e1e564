// The new block takes the day's latest number, so no sweep takes any of it for already seen.
OPTIONAL MATCH (old:Arrival {day: $day})
WITH coalesce(max(old.number), 0) AS number, collect(old) AS olds
FOREACH (old IN olds | DELETE old)
WITH number
UNWIND $blocks AS block
CREATE (:Arrival {number: number, day: block.day, first: block.first, last: block.last, count: block.count, rows: block.rows})
