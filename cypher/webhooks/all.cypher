MATCH (webhook:Destination)
WHERE webhook.url IS NOT NULL AND ($name IS NULL OR webhook.name = $name)
RETURN webhook {.name, .url, .events, .secret} AS webhook
ORDER BY webhook.name
