RETURN COUNT { (:Customer) } AS customers, COUNT { (:Trx) } AS transactions
