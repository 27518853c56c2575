"""The pages on which the analyst describes the plant."""
