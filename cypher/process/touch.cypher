// A sweep sees from the revision that there is something new to search. The write also locks the process.
MERGE (process:Process {name: $process})
SET process.revision = randomUUID()
