"""`python -m lib` is the `aplbook` command, for where that is not on the PATH."""

from aplbook.cli import main

if __name__ == "__main__":
    main(prog_name="aplbook")
