"""What ringwatch refuses to read. docs/formats.md states each of these."""

MIB = 2**20

ROW_CHARACTERS = MIB
ROW_LINES = 1000
COLUMNS = 2000
NESTING = 32
PARTS = 1000
UNPACKED_BYTES = 16 * 1024 * MIB
# Text packs about 10 to 1, and a bomb about 1,000 to 1. Small files may pack as well as they like.
UNPACKED_RATIO, UNPACKED_FREELY = 200, 64 * MIB
SHEET_CELLS = 25_000_000
UPLOAD_BYTES = 2048 * MIB
REQUEST_BYTES = 32 * MIB
REQUEST_PAYMENTS = 50_000

# Two ids share one index key, and Neo4j's keys end at 8 kB.
TEXT_CHARACTERS = 500
AMOUNT_DIGITS = 40
ERRORS_LISTED = 1000
