"""What students and markers read."""
