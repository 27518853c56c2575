import re
import runpy
from pathlib import Path
from pkgutil import resolve_name

import pytest

from h2desk.results.metrics import METRICS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_input_reference_is_current():
    script = runpy.run_path(ROOT / "scripts" / "input_reference.py")
    assert script["PAGE"].read_text("utf-8") == script["page"](), "run scripts/input_reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_images_exist(page):
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_the_functions_that_the_model_page_names_exist():
    text = (ROOT / "docs" / "model.md").read_text("utf-8")
    names = set(re.findall(r"`(\w+(?:\.\w+)+)`", text))
    assert len(names) > 30
    for name in names:
        assert callable(resolve_name(f"h2desk.{name}")), name


def test_every_figure_key_is_documented():
    text = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    assert [key for key in METRICS if f"`{key}`" not in text] == []
