"""Icons, example projects and presets."""
