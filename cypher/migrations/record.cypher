CREATE (:Migration {number: $number, name: $name, checksum: $checksum, applied: datetime()})
