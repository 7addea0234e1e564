MATCH (community:Community {current: true})
WHERE ($level IS NULL OR community.level = $level) AND community.size >= $min_size
  AND ($alerted IS NULL OR community.alerted = $alerted)
WITH community, toFloat(community[$sort]) * $sign AS value
WHERE $after_id IS NULL OR value > $after_value OR (value = $after_value AND community.id > $after_id)
WITH community ORDER BY value, community.id LIMIT $limit
RETURN community.record AS record
