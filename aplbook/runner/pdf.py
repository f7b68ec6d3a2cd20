"""Print a built book to one PDF, with the browser that the reader already has."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from pypdf import PdfReader

from aplbook.runner import MARKER
from aplbook.runner.one_page import OnePage
from network_files.atomic import replacing

COMMANDS = [
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
    "microsoft-edge-stable",
    "msedge",
]
ON_MACOS = ["Google Chrome", "Chromium", "Microsoft Edge"]
ON_WINDOWS = [
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
]
OPTIONS = [
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--use-mock-keychain",  # or macOS may ask for a password
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",  # the book needs no network
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
    "--virtual-time-budget=60000",  # lets MathJax finish; the browser skips any idle time
]
LONGEST_WAIT = 600  # seconds


def find_browser() -> str:
    """The program that `APLBOOK_BROWSER` names, or else a Chrome, Chromium or Edge."""
    if chosen := os.environ.get("APLBOOK_BROWSER"):
        if found := shutil.which(os.path.expanduser(chosen)):
            return found
        raise ValueError(
            f"APLBOOK_BROWSER is {chosen!r}, which is not a program; "
            "give the path of Chrome, Chromium or Edge, or unset it"
        )
    places = list(COMMANDS)
    for folder in ("/Applications", os.path.expanduser("~/Applications")):
        places += [f"{folder}/{name}.app/Contents/MacOS/{name}" for name in ON_MACOS]
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        if variable in os.environ:
            places += [str(Path(os.environ[variable], name)) for name in ON_WINDOWS]
    for place in places:
        if found := shutil.which(place):
            return found
    raise ValueError(
        "found no browser to print with; install Google Chrome, Chromium or Microsoft Edge "
        "(on Debian, `sudo apt install chromium`), or set APLBOOK_BROWSER to the path of one"
    )


def write_pdf(html: Path, out: Path, *, solutions: bool) -> int:
    """Print the book in `html` to `out`, and return the number of pages."""
    if not (html / MARKER).exists():
        raise ValueError(f"there is no built book in {html}; run `aplbook build` first")
    if not (html / "_static" / "print.css").exists():
        raise ValueError(
            f"the book in {html} is from an earlier release; run `aplbook build` again"
        )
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
    command = [browser, *OPTIONS, f"--user-data-dir={pdf.parent / 'profile'}"]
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
