"""Turn MyST's directives and roles into Markdown that any notebook can show."""

import re
from collections.abc import Iterator

_ROLE = re.compile(r"(?<![`\w])\{([a-z:]+)\}`([^`]+)`")
_TARGET = re.compile(r"^\([\w-]+\)=\n", re.MULTILINE)
_FENCE = re.compile(
    r"^(?P<fence>`{3,}|:{3,})(?:\{(?P<name>[\w-]+)\})?(?P<title>[^\n`]*)\n"
    r"(?P<options>(?::[\w-]+:.*?\n)*)(?P<body>.*?)^(?P=fence)[ \t]*$",
    re.MULTILINE | re.DOTALL,
)


def blocks(markdown: str) -> Iterator[tuple[str, str, str]]:
    """Split Markdown at its directives, into (directive or "", title, plain Markdown)."""
    position = 0
    for match in _FENCE.finditer(markdown):
        if match["name"] is None:  # an ordinary block of code, whatever it quotes
            continue
        yield "", "", markdown[position : match.start()]
        yield match["name"], match["title"].strip(), _plain(match)
        position = match.end()
    yield "", "", markdown[position:]


def _plain(directive: re.Match[str]) -> str:
    name, title = directive["name"], directive["title"].strip()
    body = "\n\n".join(text.strip() for _, _, text in blocks(directive["body"])).strip()
    if name == "math":
        return f"$$\n{body}\n$$"
    if name in ("code", "code-block"):
        return f"```{title}\n{directive['body']}```"
    if not body or name.startswith(("exercise", "solution")):
        return body
    heading = title or name.capitalize()
    if name == "dropdown" or "dropdown" in directive["options"]:
        return f"<details><summary>{heading}</summary>\n\n{body}\n\n</details>"
    lines = [f"**{heading}**", "", *body.splitlines()]
    return "\n".join(f"> {line}".rstrip() for line in lines)


def without_roles(markdown: str) -> str:
    """Leave the words of each role, and drop the targets that only Sphinx can link to."""

    def words(role: re.Match[str]) -> str:
        name, content = role.groups()
        if name == "math":
            return f"${content}$"
        if worded := re.fullmatch(r"(.+?)\s*<[^<>]+>", content):
            return worded[1]
        return f"`{content.lstrip('~')}`"

    return _ROLE.sub(words, _TARGET.sub("", markdown))
