"""How things fail: lives, fits and availability."""
