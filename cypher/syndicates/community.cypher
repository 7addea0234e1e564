MATCH (community:Community {id: $id})
RETURN community.record AS record, community.current AS current
