"""The live majority rule in Chromium, as a reader has it: stepping, drawing and plotting."""

import shutil
from collections.abc import Iterator
from unittest import mock

import click
from playwright.sync_api import sync_playwright

import lib
from aplbook.page import live, prose
from benchmarks.timing import best_of

MEASURE = """async (seconds) => {
  const { rule } = document.querySelector(".apl-live").model;
  const [began, first] = [performance.now(), rule.steps];
  const elapsed = () => (performance.now() - began) / 1000;
  let frames = 0;
  for (; elapsed() < seconds; frames++) await new Promise(requestAnimationFrame);
  return [rule.steps - first, frames].map((count) => count / elapsed());
}"""


def live_rule() -> Iterator[dict[str, str]]:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        raise click.ClickException("the table live_rule needs chromium on PATH; install it")
    with mock.patch.object(prose, "display") as display:
        live.collapse()
    peer = 5000 / best_of(3, lib.simulate, lib.paper_networks(0.7, 0)[0], steps=5000, rng=1)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_content(display.call_args_list[0].args[0]["text/html"])
        speed = page.get_by_role("slider", name="Speed")
        for key in ("Shift", "ArrowRight", "End"):  # as it opens, one notch up, and flat out
            speed.press(key)
            steps, frames = page.evaluate(MEASURE, 4)
            yield {
                "speed control": speed.get_attribute("aria-valuetext") or "",
                "steps a second": f"{steps:,.0f}",
                "frames a second": f"{frames:.0f}",
                "share of `lib.simulate`'s speed": f"{steps / peer:.1%}",
            }
