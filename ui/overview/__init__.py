"""The first page of a project: the plant at a glance."""
