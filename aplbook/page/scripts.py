"""Puts the JavaScript of `web/` into an output, so that the output needs no other file."""

import json
import re
import zlib
from pathlib import Path

WEB = Path(__file__).with_name("web")
IMPORT = re.compile(r'^import [^;]* from "([^"]+)";\n', re.MULTILINE)
EXPORT = re.compile(r"^export ", re.MULTILINE)


def read(name: str) -> str:
    """The text of a file in `web/`."""
    return (WEB / name).read_text(encoding="utf-8")


def embed(module: str, markup: str, data: dict, *, style: str) -> str:
    """HTML that calls the module's ``mount(root, markup, data)``, with its own parent as root."""
    arguments = json.dumps([markup, data]).replace("<", r"\u003c")  # so that no text ends the tag
    key = zlib.crc32(arguments.encode())  # web/host.js finds the root by it
    script = f'{bundle("host", module)}\nmount(claimOutput("{key}"), ...{arguments});'
    sheet = f'<style data-apl-output="{key}">{read(style)}</style>'
    return f"{sheet}<script>(() => {{\n{script}\n}})();</script>"


def bundle(*modules: str) -> str:
    """Modules and all that they import, as one script: a page opened from a file cannot import."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name == "d3-force":
            sources[name] = _d3_force()
        elif name not in sources:
            text = read(name)
            for imported in IMPORT.findall(text):
                add(imported)
            sources[name] = EXPORT.sub("", IMPORT.sub("", text))

    for module in modules:
        add(f"./{module}.js")
    return "\n".join(['"use strict";', *sources.values()])


def _d3_force() -> str:
    """d3-force as the constant `d3`. Loading it as CommonJS keeps it out of the globals."""
    parts = ("dispatch", "quadtree", "timer", "force")
    code = "\n".join(read(f"d3/d3-{part}.min.js") for part in parts)
    load = f"((exports, module, require) => {{\n{code}}})(d3, {{}}, () => d3);"
    return f"/* {read('d3/LICENSE')}*/\nconst d3 = {{}};\n{load}"
