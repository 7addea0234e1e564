"""Payments on their way in: readers, mapping, validation, writer."""
