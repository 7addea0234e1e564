-- Refund cycles at the default parameters, by plain joins that walk back from the buyer. Types: 0 purchase, 2 refund.
WITH
  hop AS MATERIALIZED (SELECT * FROM payments WHERE type <> 2 AND sender <> receiver),
  one AS MATERIALIZED (
    SELECT p.sender AS buyer, p.receiver AS seller, p.time AS bought, p.amount AS price, h.sender AS a, h.time AS deadline
    FROM hop p JOIN hop h ON h.receiver = p.sender AND h.time BETWEEN p.time AND p.time + $window
    WHERE p.type = 0 AND abs(h.amount - p.amount) <= p.amount * (0.2 + 2.4e-15)
  ),
  two AS MATERIALIZED (
    SELECT buyer, seller, bought, price, a, h.sender AS b, h.time AS deadline
    FROM one JOIN hop h ON h.receiver = a AND h.time BETWEEN bought AND deadline
    WHERE a <> seller AND h.sender <> buyer AND abs(h.amount - price) <= price * (0.2 + 2.4e-15)
  )
SELECT [buyer, seller] FROM one WHERE a = seller
UNION
SELECT [buyer, seller, a] FROM two WHERE b = seller
UNION
SELECT [buyer, seller, b, a]
FROM two JOIN hop h ON h.sender = seller AND h.receiver = b AND h.time BETWEEN bought AND deadline
WHERE abs(h.amount - price) <= price * (0.2 + 2.4e-15)
