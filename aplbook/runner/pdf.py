"""Print a built book to one PDF, with the browser that the reader already has."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from pypdf import PdfReader

from aplbook.runner.contents import read_yaml
from aplbook.runner.one_page import OnePage
from network_files.atomic import replacing

BROWSERS = read_yaml(Path(__file__).with_name("browsers.yml"))
LONGEST_WAIT = 600  # seconds


def find_browser() -> str:
    """The program that `APLBOOK_BROWSER` names, or else a Chrome, Chromium or Edge."""
    chosen = os.environ.get("APLBOOK_BROWSER")
    for place in [chosen] if chosen else map(os.path.expandvars, BROWSERS["places"]):
        if found := shutil.which(place):
            return found
    fault = f"APLBOOK_BROWSER is {chosen!r}, which is no program" if chosen else "found no browser"
    raise ValueError(
        f"{fault}; install Google Chrome, Chromium or Microsoft Edge (on Debian, "
        "`sudo apt install chromium`), or set APLBOOK_BROWSER to the path of one"
    )


def write_pdf(html: Path, out: Path, *, solutions: bool) -> int:
    """Print the book in `html` to `out`, and return the number of pages."""
    if not (html / "_static" / "print.css").exists():
        raise ValueError(f"{html} holds no book built by this release; run `aplbook build` first")
    browser = find_browser()
    book = OnePage(html, solutions=solutions)
    out.parent.mkdir(parents=True, exist_ok=True)
    # Beside the book, because a browser from a snap cannot see the system's temporary folder.
    beside = html.parent.resolve() if os.access(html.parent, os.W_OK) else None
    scratch = tempfile.TemporaryDirectory(
        prefix=".aplbook-", dir=beside, ignore_cleanup_errors=True
    )
    with scratch as folder, replacing(out, rescue=True) as temporary:
        temporary.touch()  # an unwritable place fails now, not after the printing
        # CSS cannot ask which page a heading is on, so a first printing finds that out.
        draft = PdfReader(_print(browser, book.text({}), Path(folder, "draft.pdf")))
        if "1" not in draft.pages[0].extract_text().split():
            raise ValueError(f"{browser} cannot number pages; update it to version 131 or later")
        printed = _print(browser, book.text(_page_numbers(draft)), Path(folder, "book.pdf"))
        final = PdfReader(printed)
        if final.metadata is None or final.metadata.title == "Not ready":  # see one_page.html
            raise ValueError(f"the maths in {html} could not be set; run `aplbook build` again")
        shutil.copyfile(printed, temporary)
    return len(final.pages)


def _page_numbers(pdf: PdfReader) -> dict[str, int]:
    """The page of each id that a link leads to."""
    return {
        name.removeprefix("/"): (pdf.get_destination_page_number(place) or 0) + 1
        for name, place in pdf.named_destinations.items()
    }


def _print(browser: str, text: str, pdf: Path) -> Path:
    page = pdf.with_suffix(".html")
    page.write_text(text, encoding="utf-8")
    command = [browser, *BROWSERS["options"], f"--user-data-dir={pdf.parent / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # the browser will not start as root without it
    command += [f"--print-to-pdf={pdf}", page.as_uri()]
    cure = "set APLBOOK_BROWSER to the path of another Chrome, Chromium or Edge"
    try:
        result = subprocess.run(command, capture_output=True, timeout=LONGEST_WAIT)
    except subprocess.TimeoutExpired:
        raise ValueError(f"{browser} printed nothing in {LONGEST_WAIT} s; {cure}") from None
    if result.returncode or not pdf.exists() or b"%%EOF" not in pdf.read_bytes()[-32:]:
        said = result.stderr.decode(errors="replace").strip().splitlines()[-3:]
        raise ValueError("\n".join([f"{browser} did not print the book; {cure}", *said]))
    return pdf
