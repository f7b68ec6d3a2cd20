"""Where a copy of the book is published, and the buttons on its pages that lead there."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote

import yaml

if TYPE_CHECKING:
    from sphinx.application import Sphinx
    from sphinx.config import Config

BINDER_NOTEBOOKS = "_build/lab"  # where binder/postBuild leaves them
# The theme knows the layout of these two services, on any host that is named after one.
_ADDRESS = re.compile(r"https://[\w.-]*(github|gitlab)[\w.-]*(/[\w.-]+){2,}")


class Repository(NamedTuple):
    """The `repository` of `_config.yml`."""

    url: str
    branch: str


def read_repository(root: Path) -> Repository | None:
    """The repository of the book in `root`, if its address is given."""
    config = yaml.load((root / "_config.yml").read_bytes(), yaml.BaseLoader)
    given = config.get("repository") or {}
    if not isinstance(given, dict):
        raise ValueError("_config.yml: give the address on a line `url: ...` under `repository:`")
    if given.get("url", "") in ("", "null", "~"):
        return None
    url = str(given["url"]).rstrip("/").removesuffix(".git")
    branch = str(given.get("branch") or "main")
    if not _ADDRESS.fullmatch(url):
        raise ValueError(
            "_config.yml: the repository's url must be its page on GitHub or GitLab, "
            "of the form https://github.com/OWNER/NAME, or empty"
        )
    if not re.fullmatch(r"[\w./+-]+", branch):
        raise ValueError(f"_config.yml: {branch!r} cannot go in a link; use another branch")
    return Repository(url, branch)


def enable_buttons(app: "Sphinx", config: "Config") -> None:
    """Ask the theme for the launch, source and issue buttons, if they have somewhere to lead."""
    options = config.html_theme_options
    repository = read_repository(Path(app.srcdir))
    options["repository_url"], options["repository_branch"] = repository or ("", "")
    if repository:
        options |= {f"use_{name}_button": True for name in ("repository", "source", "issues")}
    else:
        options["launch_buttons"] = {}


def aim_buttons(app: "Sphinx", page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The theme links to the file that Sphinx read, but the repository holds no notebooks."""
    branch = app.config.html_theme_options["repository_branch"]
    for group in context["header_buttons"]:
        if group.get("label") in ("launch-buttons", "source-buttons"):
            for button in (button for button in group["buttons"] if "url" in button):
                url = button["url"].replace(f"{page}.ipynb", f"{page}.md")
                if button["text"] == "Binder":
                    url = url.replace(f"{page}.md", f"{BINDER_NOTEBOOKS}/{Path(page).name}.ipynb")
                    url = url.replace(f"/{branch}?", f"/{quote(branch, safe='')}?")
                button["url"] = url
