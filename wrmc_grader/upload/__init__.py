"""From a class list to the files that a platform takes back."""
