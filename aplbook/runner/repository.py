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
COLAB_BRANCH = "colab-notebooks"  # where the workflow publishes them
SOURCE_ENDING = "source_ending"  # in a staged notebook's metadata: .md, or .ipynb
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
    if repository is None:
        options["launch_buttons"] = {}
        return
    options |= {f"use_{name}_button": True for name in ("repository", "source", "issues")}
    if not repository.url.startswith("https://github.com/"):  # Colab opens notebooks only there
        options["launch_buttons"]["colab_url"] = ""


def aim_buttons(app: "Sphinx", page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The theme links to the file that Sphinx read, which is neither the source nor the export."""
    branch = app.config.html_theme_options["repository_branch"]
    ending = context.get("page_source_suffix", "")
    read = page + ending
    source = page + app.env.metadata.get(page, {}).get(SOURCE_ENDING, ending)
    exported = f"{page.removeprefix('book/')}.ipynb"
    for group in context["header_buttons"]:
        if group.get("label") not in ("launch-buttons", "source-buttons"):
            continue
        for button in (button for button in group["buttons"] if "url" in button):
            url = button["url"]
            if button["text"] == "Binder":
                url = url.replace(f"/{branch}?", f"/{quote(branch, safe='')}?")
                button["url"] = f"{url.removesuffix(read)}{BINDER_NOTEBOOKS}/{exported}"
            elif button["text"] == "Colab":
                button["url"] = f"{url.removesuffix(f'{branch}/{read}')}{COLAB_BRANCH}/{exported}"
            else:
                button["url"] = url.replace(read, source)
