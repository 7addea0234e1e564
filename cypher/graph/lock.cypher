// Held until the transaction ends.
MERGE (lock:Lock {name: $name})
SET lock.taken = timestamp()
