"""Read the pages of a built book, and fill in the templates that lie beside this file."""

from pathlib import Path

import jinja2
from bs4 import BeautifulSoup


def read_page(path: Path) -> BeautifulSoup:
    """The parsed HTML of a page."""
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def fill(template: str, **values: object) -> str:
    """The text of a Jinja template. Values are escaped, unless it marks them as safe."""
    text = Path(__file__).with_name(template).read_text(encoding="utf-8")
    return jinja2.Template(text, autoescape=True).render(values)
