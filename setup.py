"""Installs ui/, resources/ and the manual under the one top-level name, h2desk."""

from setuptools import find_packages, setup

MOVED = {"h2desk.ui": "ui", "h2desk.resources": "resources", "h2desk.resources.docs": "docs"}

setup(
    packages=[
        *find_packages(include=["h2desk*"]),
        *(f"h2desk.{name}" for name in find_packages(include=["ui*", "resources*"])),
        "h2desk.resources.docs",
    ],
    package_dir={"h2desk": "h2desk", **MOVED},
    include_package_data=False,
    package_data={"h2desk.resources": ["*/*"], "h2desk.resources.docs": ["*.md", "images/*"]},
    exclude_package_data={"h2desk.resources": ["__pycache__/*"]},
)
