"""`wrmc.interact`: sliders under a cell, in Jupyter, in the page and in the built book."""
