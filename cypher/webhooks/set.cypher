MATCH (webhook:Destination {name: $name})
SET webhook.url = $url, webhook.secret = $secret
