"""The marks and comments that the instructor gives, which live in marks.csv."""
