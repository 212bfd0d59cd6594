"""Run a rebuilt notebook in a Jupyter kernel, for the grader and for `check_notebook`."""
