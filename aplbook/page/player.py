"""A slider over frames drawn in advance, so that it needs neither a kernel nor a network."""

import html
from collections.abc import Iterable
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from aplbook.page.prose import image, publish

MAX_BYTES = 3_000_000  # leaves room for the other figures on a page of 5 MB


def player(
    frames: Iterable[tuple[Figure, str]],
    *,
    caption: str,
    alt: str,
    anchor: str | None = None,
    interval: float = 0.4,
) -> None:
    """Show frames behind a slider, with buttons to play and to step.

    Parameters
    ----------
    frames : iterable of (matplotlib.figure.Figure, str)
        Each picture with a short plain text, such as ``"step 20"``. A picture is taken as soon
        as it is yielded, so a generator can redraw one figure.
    caption, alt, anchor
        As for `aplbook.page.prose.show`.
    interval : float
        Seconds for each frame while playing.
    """
    pictures: list[str] = []
    texts: list[str] = []
    for figure, text in frames:
        picture = image(figure, f"{alt} ({text})", dpi=120, format="webp")
        plt.close(figure)
        hidden = " hidden" if pictures else ""
        texts.append(html.escape(text))
        pictures.append(f'<div data-frame="{texts[-1]}"{hidden}>{picture}</div>')
        if sum(map(len, pictures)) > MAX_BYTES:
            raise ValueError(
                f"the first {len(pictures)} frames take over {MAX_BYTES / 1e6:g} MB; "
                "use fewer frames or a smaller figure"
            )
    if not pictures:
        raise ValueError("frames is empty; give at least one (figure, text) pair")
    template = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    controls = f"""
<div class="apl-controls" role="group" aria-label="Player: {html.escape(alt)}"
     data-interval="{round(interval * 1000)}">
<button type="button" data-step="-1" aria-label="Previous frame">Back</button>
<button type="button" data-play>Play</button>
<button type="button" data-step="1" aria-label="Next frame">Next</button>
<input type="range" min="0" max="{len(pictures) - 1}" value="0" autocomplete="off"
       aria-label="Frame" aria-valuetext="{texts[0]}">
<output>{texts[0]}</output>
</div>"""
    body = "".join(pictures) + controls + template
    publish(body, kind="apl-player", caption=caption, alt=alt, anchor=anchor)
