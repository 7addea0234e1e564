MATCH (trx:Trx)
WHERE trx.time < $before
RETURN count(*) AS old, count(CASE WHEN EXISTS { (trx)<-[:EVIDENCE]-() } THEN 1 END) AS evidence
