MATCH (rate:Rate)
WITH rate ORDER BY rate.day
RETURN rate.currency AS currency, collect(rate.day) AS days, collect(rate.rate) AS rates
ORDER BY currency
