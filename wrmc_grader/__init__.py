"""What is behind ``wrmc grade``. Its manual is ``docs/instructors-guide.md``."""
