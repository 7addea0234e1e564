UNWIND $rows AS row
MERGE (community:Community {id: row.id})
SET community = row, community.analysis = $run, community.current = true
