"""Background work. The child process imports this package, so it stays free of Qt."""
