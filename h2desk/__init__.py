"""Green-hydrogen plant dispatch and finance."""

__version__ = "1.0.0"
