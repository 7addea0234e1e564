MATCH (link:SignInLink {hash: $hash})
WHERE link.expires > $now
WITH link, link.masked AS masked
DELETE link
RETURN masked
