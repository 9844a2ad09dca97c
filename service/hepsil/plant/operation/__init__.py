"""A study in operation: bypasses, and what the plant's own records say."""
