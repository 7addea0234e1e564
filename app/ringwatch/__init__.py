"""ringwatch finds fraud rings in payments.

The command line, the HTTP API and the template format are the public interfaces. No Python name is public.
"""
