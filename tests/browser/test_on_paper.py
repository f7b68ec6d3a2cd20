"""The built book on paper: as one PDF, and a page at a time from the browser."""

import io
import re
import unicodedata

import pytest
from built_book import HTML, LANDING, PAGES, pages, soup
from playwright.sync_api import expect
from pypdf import PdfReader

from aplbook.runner.one_page import OnePage
from aplbook.runner.pdf import write_pdf


def letters(text):
    """Line breaks, ligatures and hyphens differ on paper; the letters do not."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", text).lower())


def sentences(selector, paths=PAGES):
    """The start of each paragraph that `selector` finds, if it is long and has no maths."""
    found = [part.text for path in paths for part in soup(path).article.select(selector)]
    return [letters(text[:70]) for text in found if len(text) > 70 and "\\" not in text[:70]]


@pytest.fixture(scope="module")
def pdf(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper") / "book.pdf"
    write_pdf(HTML, out, solutions=False)
    return PdfReader(out)


@pytest.fixture(scope="module")
def texts(pdf):
    return [page.extract_text() for page in pdf.pages]


def test_the_contents_give_the_page_of_every_chapter(texts):
    titles = [link.text.strip() for link in soup(LANDING).select(".bd-docs-nav a.internal")]
    assert len(titles) == len(PAGES)
    contents = unicodedata.normalize("NFKC", texts[0])
    for title in titles:
        number = int(re.findall(rf"{re.escape(title)} *(\d+)", contents)[0])
        assert letters(title) in letters(texts[number - 1])


def test_every_page_has_its_number_and_no_raw_maths(texts):
    for number, text in enumerate(texts, 1):
        assert re.search(rf"(?<!\d){number}(?!\d)", text)
        assert not re.search(r"\\[(\[]|\\frac|\\varepsilon", text), number


def test_links_stay_in_the_pdf_or_go_to_the_web(pdf):
    links = [link.get_object() for page in pdf.pages for link in page.get("/Annots", [])]
    inside = [link["/Dest"] for link in links if "/Dest" in link]
    outside = [link["/A"]["/URI"] for link in links if "/Dest" not in link]
    assert len(inside) > 100 and set(inside) <= set(pdf.named_destinations)
    assert outside and all(address.startswith("http") for address in outside)


def test_a_numbered_figure_shares_a_page_with_its_caption(pdf, texts):
    places = {name: place for name, place in pdf.named_destinations.items() if "-figure-" in name}
    assert len(places) == 10
    for name, place in places.items():
        number = pdf.get_destination_page_number(place)
        assert f"Figure {name.rpartition('-')[2]}." in texts[number]
        assert len(pdf.pages[number].images) > 0


def test_the_pdf_has_the_folded_notes_and_no_solutions(texts):
    printed = letters("".join(texts))
    notes = sentences("details.above-output .cell_output > p")
    solutions = sentences(".solution > section > p, .apl-answers li")
    assert notes and [note for note in notes if note not in printed] == []
    assert solutions and [answer for answer in solutions if answer in printed] == []


def test_solutions_are_printed_when_asked_for(page, tmp_path):
    joined = tmp_path / "book.html"
    joined.write_text(OnePage(HTML, solutions=True).text({}), encoding="utf-8")
    page.emulate_media(media="print")
    page.goto(joined.as_uri())
    count = sum(len(soup(path).select(".admonition.solution")) for path in PAGES)
    expect(page.locator(".admonition.solution > section:visible")).to_have_count(count)
    expect(page.locator(".apl-answers:visible")).to_have_count(1)


@pages(".cell")
def test_a_page_prints_without_solutions_folded_code_or_controls(page, path):
    page.emulate_media(media="print", reduced_motion="reduce")
    page.goto(path.as_uri())
    unwanted = ":is(.solution, details.above-input, button, input, select, canvas, nav):visible"
    expect(page.locator(unwanted)).to_have_count(0)
    expect(page.locator("h1:visible")).to_have_count(1)
    for picture in page.locator(".apl-figure, .apl-player, .apl-live").all():
        if not picture.evaluate("(picture) => picture.closest('.solution')"):
            expect(picture.locator("img:visible")).to_have_count(1)


def test_a_dark_page_prints_light_with_its_note_and_is_then_as_it_was(new_page):
    page, path = new_page(color_scheme="dark"), HTML / "book" / "lesson.html"
    page.goto(path.as_uri())
    page.evaluate("""addEventListener("beforeprint", () => {
        window.printed = document.documentElement.dataset.theme;
    })""")
    sheets = PdfReader(io.BytesIO(page.pdf())).pages
    printed = letters("".join(sheet.extract_text() for sheet in sheets))
    notes = sentences("details.above-output .cell_output > p", [path])
    solutions = sentences(".solution > section > p", [path])
    assert notes and all(note in printed for note in notes)
    assert solutions and not any(answer in printed for answer in solutions)
    assert page.evaluate("[printed, document.documentElement.dataset.theme]") == ["light", "dark"]
    expect(page.locator("details.hide[open]")).to_have_count(0)
