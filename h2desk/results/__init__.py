"""One run: how it is made, its metrics, tables and traces, and how it is saved."""
