// A slower sweep may move the cursor back. That repeats some work and misses nothing.
MERGE (cursor:Cursor {key: $key})
SET cursor.detector = $detector, cursor.arrival = $arrival, cursor.inputs = $inputs
