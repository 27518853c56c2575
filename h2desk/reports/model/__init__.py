"""The financial model in live formulas. It mirrors `h2desk.economics`."""
