"""Turn the chapters into executed notebooks, a built book and notebooks for students."""

MARKER = ".aplbook"  # marks a folder as a built book, which a later build may replace
