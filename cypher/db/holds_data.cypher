// Migrations and locks come into being by themselves, and are nobody's data.
RETURN EXISTS { MATCH (node:!(Migration | MigrationLock | Lock)) } AS holds_data
