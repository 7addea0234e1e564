MATCH (node)
WHERE none(label IN labels(node) WHERE label IN $remade)
RETURN labels(node) AS labels, properties(node) AS properties
ORDER BY elementId(node)
