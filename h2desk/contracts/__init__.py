"""Price and volume rules of PPAs, offtake, support and certification."""
