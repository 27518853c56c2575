"""Calendars, importers, downloads, generated series and forecasts."""
