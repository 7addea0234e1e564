MATCH (trx:Trx)
WHERE $start <= trx.time <= $end AND trx.type = 'purchase' AND trx.product IS NOT NULL
WITH trx.sender AS buyer, trx.receiver AS seller, trx.product AS product, count(*) AS payments
RETURN collect(buyer) AS buyer, collect(seller) AS seller, collect(product) AS product, collect(payments) AS payments
