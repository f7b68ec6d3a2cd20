"""The exercises of chapters 1 to 8 and the lesson, tried as a student meets them.

Each chapter runs once, as a handout with nothing filled in. At each exercise, its check is also
given the solution, the answers in `wrong_answers/CHAPTER.py` and the right ones, if any, in
`other_answers/CHAPTER.py`. There, each answer stands under a line `# %% the-exercise-label`.

`pytest tests/book/test_exercises.py -k 02_swap` runs one chapter. The preset is `classroom`, unless
the environment variable EXERCISE_PRESET names another.
"""

import ast
import os
import re
from collections import defaultdict
from pathlib import Path

import pytest
from chapter_cells import Exercise, is_visible, page, pages, parts, read, tags

CHAPTERS = pages("0[1-8]_*.md", "lesson.md")
PRESET = os.environ.get("EXERCISE_PRESET", "classroom")


def answers(folder, chapter):
    """The pairs (label, code) in a chapter's file of answers."""
    path = Path(__file__).with_name(folder) / f"{chapter}.py"
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    pieces = re.split(r"(?m)^# %% (\S+).*\n", text)
    return list(zip(pieces[1::2], pieces[2::2], strict=True))


def joined(cells):
    return "\n".join(cell.source for cell in cells)


def defined_by(source):
    """The names of the variables and functions that some code sets."""
    nodes = list(ast.walk(ast.parse(source)))
    variables = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return variables | {node.name for node in nodes if isinstance(node, ast.FunctionDef)}


def verdict(run, exercise, answer, names):
    """What the check says of an answer, of which it sees only the names that the starter sets."""
    starter, students = joined(exercise.starters), dict(names)
    run(f"{starter}\n{answer}", students)
    handed_in = {name: students[name] for name in defined_by(starter) if name in students}
    return run(joined(exercise.checks), names | handed_in)


@pytest.fixture(scope="module", params=CHAPTERS)
def verdicts(request):
    """For each kind of answer, the pairs (label, what the check said) of one chapter."""
    chapter, names, found = request.param, {"__name__": "__main__"}, defaultdict(list)
    with page() as run:
        for part in parts(read(chapter, PRESET)):
            if not isinstance(part, Exercise):
                run(part.source, names)
            elif part.checks:
                tried = [("right", joined(part.solution))]
                for kind, folder in [("right", "other_answers"), ("wrong", "wrong_answers")]:
                    given = answers(folder, chapter)
                    tried += [(kind, code) for label, code in given if label == part.label]
                for kind, code in tried:
                    found[kind].append((part.label, verdict(run, part, code, names)))
                run(joined(part.starters), names)
                found["starter"].append((part.label, run(joined(part.checks), names)))
    return found


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_every_coding_exercise_has_a_starter_a_check_and_a_wrong_answer(chapter):
    """An exercise asks for code if it has a starter or a check, or if its solution shows code."""
    exercises = [part for part in parts(read(chapter)) if isinstance(part, Exercise)]
    coding = [e for e in exercises if e.starters or e.checks or any(map(is_visible, e.solution))]
    assert coding
    for exercise in coding:
        assert exercise.starters and exercise.solution and exercise.checks, exercise.label
        assert all("remove-cell" in tags(cell) for cell in exercise.checks), exercise.label
    labels = {exercise.label for exercise in coding}
    assert {label for label, _ in answers("wrong_answers", chapter)} == labels
    assert {label for label, _ in answers("other_answers", chapter)} <= labels


def test_a_handout_with_nothing_filled_in_runs_and_passes_no_check(verdicts):
    assert verdicts["starter"]
    for label, said in verdicts["starter"]:
        assert "**Not answered yet.**" in said and "**Right.**" not in said, f"{label}: {said}"


def test_right_answers_pass(verdicts):
    assert verdicts["right"]
    for label, said in verdicts["right"]:
        assert "**Right.**" in said and "**Not " not in said, f"{label}: {said}"


def test_wrong_answers_are_told_what_is_wrong(verdicts):
    assert verdicts["wrong"]
    for label, said in verdicts["wrong"]:
        assert re.search(r"\*\*Not right yet\.\*\* \S", said), f"{label}: {said}"
        assert "Trying your answer raised" not in said, f"{label}: {said}"
