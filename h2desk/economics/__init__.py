"""Settlement, cash flow, debt, levelised cost and returns."""
