"""The machinery of the book: experiments, their store, page helpers, runner and command."""
