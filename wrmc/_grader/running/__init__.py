"""Run a rebuilt notebook. Nothing here needs nbgrader."""
