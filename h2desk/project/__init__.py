"""What the analyst enters: typed inputs, paths and the file format."""
