"""Which calculations may stand in place of a number, level by level."""
