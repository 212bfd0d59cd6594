"""What runs while Sphinx builds the site."""
