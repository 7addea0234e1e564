MERGE (analysis:Analysis {id: 'syndicate'})
ON CREATE SET analysis.switches = 0, analysis.question = $question
SET analysis.switches = analysis.switches + CASE analysis.question WHEN $question THEN 0 ELSE 1 END
SET analysis.question = $question, analysis.record = $record
