MERGE (lock:MigrationLock {id: 'schema'})
SET lock.taken = timestamp()
