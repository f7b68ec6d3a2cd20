"""The command that prints the built book."""

from pathlib import Path

import click


@click.command()
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The PDF.  [default: _build/book.pdf; with --solutions, _build/book-solutions.pdf]",
)
@click.option("--solutions", is_flag=True, help="Print the solutions too.")
def pdf(out: Path | None, solutions: bool) -> None:
    """Write the book in _build/html as one PDF.

    This needs Chrome, Chromium or Edge. APLBOOK_BROWSER can give its path.
    """
    from aplbook.runner.pdf import write_pdf

    out = out or Path("_build", "book-solutions.pdf" if solutions else "book.pdf")
    if out.suffix.lower() != ".pdf":
        raise ValueError(f"--out is {str(out)!r}; give a name that ends in .pdf")
    pages = write_pdf(Path("_build", "html"), out, solutions=solutions)
    click.echo(f"Wrote {pages} pages to {out}")
