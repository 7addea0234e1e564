// The write takes the lock, so the read that follows sees any other writer's commit.
MATCH (found:AlertCase {id: $id})
SET found.revision = found.revision + 0
RETURN properties(found) AS found
