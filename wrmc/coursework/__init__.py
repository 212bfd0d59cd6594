"""What assignments and exercises import: a student's own random numbers, and four checks.

These need no grader. ``docs/writing-an-assignment.md`` shows how to use them in a master notebook.
"""

from wrmc.coursework._answers import check_answer
from wrmc.coursework._checks import by_hand, check_close
from wrmc.coursework._ids import student_rng
from wrmc.coursework._saved import check_notebook

__all__ = ["by_hand", "check_answer", "check_close", "check_notebook", "student_rng"]
