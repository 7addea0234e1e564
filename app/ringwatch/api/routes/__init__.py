"""Each module here offers a `router`, which the service mounts."""
