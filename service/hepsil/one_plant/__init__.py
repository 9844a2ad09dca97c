"""Separate calculations read as one plant: what one claims, another may verify."""
