CREATE (:AlertCase {id: $id, revision: 0, by: $by, created: $now})
