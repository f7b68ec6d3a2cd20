"""Join the pages of a built book into one page of HTML, for a browser to print."""

from collections.abc import Mapping
from html import escape
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin, urlsplit
from urllib.request import url2pathname

from bs4 import BeautifulSoup, Tag

SOLUTIONS = ".admonition.solution, .apl-answers"
NOT_ON_PAPER = "script, details.above-input, .headerlink"


class OnePage:
    """The book in `html`, in the order of its sidebar, with a table of contents."""

    def __init__(self, html: Path, *, solutions: bool) -> None:
        self.html, self.solutions = html.resolve(), solutions
        # The book's index.html only sends the browser on to the landing page.
        index = (self.html / "index.html").as_uri()
        redirect = str(_read(index).select("meta[http-equiv]")[0]["content"])
        self.landing = urljoin(index, redirect.partition("url=")[2])
        self.first = _read(self.landing)
        self.title = self.first.select("article h1")[0].text.removesuffix("#")

        self.sidebar = self.first.select(".bd-docs-nav :is(.caption, a.internal)")
        addresses = [self._address(entry) for entry in self.sidebar if entry.name == "a"]
        self.names = {address: f"page-{number}" for number, address in enumerate(addresses)}
        self.articles = {address: self._article(address) for address in self.names}
        self._relink()

    def text(self, page_numbers: Mapping[str, int]) -> str:
        """The HTML, given the printed page on which each of the book's pages starts."""
        styles = [
            urljoin(self.landing, str(link["href"]))
            for link in self.first.select("link[rel=stylesheet]")
        ]
        template = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
        return template.format(
            title=escape(self.title),
            styles="\n".join(f'<link rel="stylesheet" href="{escape(url)}">' for url in styles),
            mathjax=(self.html / "_static" / "mathjax" / "tex-chtml.js").as_uri(),
            kind="apl-with-solutions" if self.solutions else "",
            contents="\n".join(self._contents_line(entry, page_numbers) for entry in self.sidebar),
            pages="\n".join(map(str, self.articles.values())),
        )

    def _address(self, link: Tag) -> str:
        return urldefrag(urljoin(self.landing, str(link["href"]))).url

    def _contents_line(self, entry: Tag, page_numbers: Mapping[str, int]) -> str:
        words = escape(entry.text.strip())
        if entry.name != "a":
            return f"<p>{words}</p>"
        name = self.names[self._address(entry)]
        number = page_numbers.get(name, "")
        return f'<a href="#{name}">{words}<span class="apl-leader"></span>{number}</a>'

    def _article(self, address: str) -> Tag:
        """What is printed of one page. Its ids get its name, since other pages repeat them."""
        article = _read(address).select("article")[0]
        for tag in article.select(
            NOT_ON_PAPER if self.solutions else f"{NOT_ON_PAPER}, {SOLUTIONS}"
        ):
            tag.extract()
        for note in article.select("details"):
            note["open"] = ""
        for image in article.select("img[src]"):
            image["src"] = urljoin(address, str(image["src"]))
        for tag in article.select("[id]"):
            tag["id"] = f"{self.names[address]}-{tag['id']}"
        article.attrs = {"id": self.names[address], "class": "bd-article apl-page"}
        return article

    def _relink(self) -> None:
        """Point the book's links into the joined page. A link to any other file becomes text."""
        ids = {tag["id"] for article in self.articles.values() for tag in article.select("[id]")}
        for address, article in self.articles.items():
            for link in article.select("a[href]"):
                page, fragment = urldefrag(urljoin(address, str(link["href"])))
                if page in self.names:
                    target = f"{self.names[page]}-{unquote(fragment)}"
                    link["href"] = f"#{target if target in ids else self.names[page]}"
                elif urlsplit(page).scheme == "file":
                    link.unwrap()


def _read(address: str) -> BeautifulSoup:
    path = Path(url2pathname(address.removeprefix("file:")))
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
