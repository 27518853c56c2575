"""The window. No formula of the model lives here."""
