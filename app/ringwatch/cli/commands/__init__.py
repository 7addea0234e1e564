"""Each module here offers a `command`, which runs under the name of the module."""
