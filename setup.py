"""Installs ui/ and resources/ under the one top-level name, h2desk."""

from setuptools import find_packages, setup

MOVED = {"h2desk.ui": "ui", "h2desk.resources": "resources"}

setup(
    packages=find_packages(include=["h2desk*"])
    + [f"h2desk.{name}" for name in find_packages(include=["ui*", "resources*"])],
    package_dir={"h2desk": "h2desk", **MOVED},
    package_data={"h2desk.resources": ["*/*"]},
)
