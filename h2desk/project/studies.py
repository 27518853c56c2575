"""The definition of a study."""

from h2desk.project.fields import Item


class Study(Item):
    """A saved question about many runs."""
