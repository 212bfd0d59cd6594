"""What runs in the page's worker, on Pyodide: the reader's cells, and the workbench."""
