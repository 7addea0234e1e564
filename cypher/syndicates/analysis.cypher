MATCH (analysis:Analysis {id: 'syndicate'})
RETURN analysis.record AS record, analysis.switches AS switches
