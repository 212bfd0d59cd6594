"""``wrmc mark``: the marking page and its server."""
