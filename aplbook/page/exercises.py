"""Tell a student whether an answer is right."""

from collections.abc import Callable
from typing import Any

from aplbook.page.prose import escape, say


def check(answer: Any, fault: Callable[[Any], str | None]) -> None:
    """Say that `answer` is right, or what is wrong with it. A wrong answer never stops a notebook.

    Parameters
    ----------
    answer
        The student's value or function. It counts as not filled in while the value is ``...``, or
        the function raises NotImplementedError.
    fault
        Takes the answer, and returns a sentence on what is wrong with it, or None if it is right.
    """
    try:
        if answer is ...:
            raise NotImplementedError
        found = fault(answer)
    except NotImplementedError:
        say("**Not answered yet.** Fill in the cell above, run it, and run this check again.")
        return
    except Exception as error:  # whatever the student's code does, the notebook goes on
        found = f"Trying your answer raised {type(error).__name__}: {escape(error)}"
    say("**Right.**" if found is None else f"**Not right yet.** {found}")
