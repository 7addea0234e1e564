"""The console: its files, and the links that sign a person in to it."""
