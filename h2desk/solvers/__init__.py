"""Optimisation over a run of steps. Nothing here knows of hydrogen or power."""
