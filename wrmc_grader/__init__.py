"""What is behind ``wrmc grade``. Its manual starts at ``docs/instructors-guide.md``."""
