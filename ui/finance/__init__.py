"""The finance tab of the results."""
