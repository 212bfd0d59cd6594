"""Read a student's notebook, for the grader, for `check_notebook` and for the page."""
