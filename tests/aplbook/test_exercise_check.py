"""What `check` tells a student."""

import numpy as np
import pytest

from aplbook.page import prose
from aplbook.page.exercises import check


@pytest.fixture
def said(monkeypatch):
    texts = []
    monkeypatch.setattr(prose, "display", lambda output: texts.append(output.data))
    return texts


def unfinished():
    raise NotImplementedError


def test_an_answer_without_a_fault_is_right(said):
    check(4, lambda answer: None if answer == 4 else "Count again.")
    assert said == ["**Right.**"]


@pytest.mark.parametrize("answer", [0, None, False, [], np.zeros(3)])
def test_a_fault_is_told_whatever_the_type_of_the_answer(said, answer):
    check(answer, lambda answer: "Count again.")
    assert said == ["**Not right yet.** Count again."]


@pytest.mark.parametrize("answer", [..., unfinished])
def test_a_starter_is_not_answered_yet(said, answer):
    check(answer, lambda answer: answer())
    assert len(said) == 1 and said[0].startswith("**Not answered yet.**")


def test_an_error_in_an_answer_is_shown_as_text_and_stops_nothing(said):
    check({}, lambda answer: answer["<b>*"])
    assert said[0].startswith("**Not right yet.** Trying your answer raised KeyError: ")
    assert "<b>" not in said[0] and "&#60;b&#62;&#42;" in said[0]


def test_a_student_can_interrupt_an_endless_answer(said):
    def interrupted(answer):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check(1, interrupted)
    assert said == []
