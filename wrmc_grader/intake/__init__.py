"""From a platform's download to one submission for each person."""
