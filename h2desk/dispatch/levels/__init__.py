"""Dispatch by dynamic programming over the storage level: the main path where it applies."""
