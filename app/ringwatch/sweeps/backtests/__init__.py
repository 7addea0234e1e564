"""Trials of another version or other parameters over history. They leave alerts alone."""
