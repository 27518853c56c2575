"""The Data page: getting series into a project, and studying them."""
