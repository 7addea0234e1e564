MATCH (anchor:Trx)
USING INDEX SEEK anchor:Trx(time)
WHERE $from <= anchor.time <= $to
