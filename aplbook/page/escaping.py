"""Keep what a reader typed from being read as markup."""

import re


def escape(text: object) -> str:
    """Return Markdown that shows `text` as it is, never as markup, maths or a link."""

    def entity(match: re.Match[str]) -> str:
        code = f"&#{ord(match[0])};"
        # MathJax reads the finished page, but pairs no delimiters across elements.
        return f"<span>{code}</span>" if match[0] in "$\\" else code

    return re.sub(r"[!-/:-@\[-`{-~]", entity, " ".join(str(text).splitlines()).strip())
