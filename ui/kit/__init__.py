"""The look of the window, and the labels, tables and charts that every page shares."""
