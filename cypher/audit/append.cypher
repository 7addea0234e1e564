UNWIND $entries AS fields
CREATE (entry:Audit)
SET entry = fields
