"""Prices and weather from public services. Each reply goes through the reader for files."""
