"""The lesson's slides, opened from their file, and the figures that a lecturer can save."""

import re

import pytest
from built_book import HTML, PAGES, soup
from PIL import Image
from playwright.sync_api import expect

SLIDES = HTML / "slides" / "index.html"
LESSON = HTML / "book" / "lesson.html"
READINGS = "(model) => model.querySelector('.apl-panel').innerText.replace(/Play|Pause/, '')"
OUTSIDE_THE_WINDOW = """[...document.querySelectorAll("section.present *")].filter((part) => {
    const box = part.getBoundingClientRect();
    if (!part.checkVisibility() || part.closest("mjx-container")) return false;
    return box.left < 0 || box.top < 0 || box.right > innerWidth || box.bottom > innerHeight;
}).map((part) => part.outerHTML.slice(0, 80))"""


def slides(page):
    """Show each slide in turn, as a remote control would."""
    page.goto(SLIDES.as_uri())
    expect(page.locator(".reveal.ready")).to_be_visible()
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    for slide in page.locator(".slides > section").all():
        expect(slide).to_be_visible()
        expect(slide.locator("> div")).to_have_attribute("style", re.compile("scale"))
        yield slide
        page.keyboard.press("PageDown")


@pytest.mark.parametrize("width, height", [(1280, 720), (1024, 768)])
def test_every_slide_fits_a_projector_and_can_be_read(new_page, width, height):
    page = new_page(viewport={"width": width, "height": height}, reduced_motion="reduce")
    for slide in slides(page):
        assert page.evaluate(OUTSIDE_THE_WINDOW) == []
        shrunk_to = float(slide.locator("> div").evaluate("(content) => content.style.scale"))
        assert shrunk_to > (0.7 if slide.locator(".apl-live").count() else 0.9), slide.inner_text()
    assert page.locator("mjx-container").count() and not page.locator("mjx-merror").count()


def test_the_live_models_run_and_leave_the_keys_to_the_slides(new_page):
    page, models = new_page(reduced_motion="reduce"), 0
    for slide in slides(page):
        for model in slide.locator(".apl-live").all():
            models += 1
            model.get_by_role("slider").first.click()
            before = model.evaluate(READINGS)
            if model.get_by_role("button", name="Play").count():
                model.get_by_role("button", name="Play").click()
            changed = f"([model, before]) => ({READINGS})(model) !== before"
            page.wait_for_function(changed, arg=[model.element_handle(), before])
            model.get_by_role("slider").first.click()  # the next key must still turn the slide
    assert models == len(soup(LESSON).select(".apl-live")) == 3


def test_the_slides_have_every_exercise_and_no_solution():
    lesson, deck = soup(LESSON), soup(SLIDES)
    assert len(deck.select(".exercise")) == len(lesson.select(".exercise")) > 0
    parts = lesson.select(".solution p:not(.admonition-title), .solution pre")
    assert parts and not [part.text for part in parts if part.text in deck.text]


@pytest.mark.parametrize("path", [LESSON, SLIDES], ids=["page", "slides"])
def test_nothing_before_the_vote_names_the_answer(path):
    page = soup(path)
    text = (page.article or page.main).text
    before, vote, after = text.partition("Stop here until you have voted")
    assert vote
    for word in ("assortativity", "correlation", "stricter"):
        assert word in after and word not in before.lower()


def test_the_links_on_slides_lead_into_the_book(new_page):
    page = new_page(reduced_motion="reduce")
    page.goto(SLIDES.as_uri())
    links = page.locator("section a").evaluate_all("(links) => links.map((link) => link.href)")
    local = {link.partition("#")[0] for link in links if link.startswith("file:")}
    assert local and local <= {path.as_uri() for path in PAGES}


def test_the_instructors_page_offers_each_figure_as_a_file():
    page = HTML / "book" / "instructors.html"
    files = [page.parent / link["href"] for link in soup(page).article.select("a[download]")]
    names = [f"figure-{number}" for number in range(1, 11)] + ["phase-diagram"]
    assert [file.stem for file in files] == names
    assert len({file.read_bytes() for file in files}) == len(names)
    for file in files:
        with Image.open(file) as picture:
            assert picture.width >= 800
