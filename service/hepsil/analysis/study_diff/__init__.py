"""Management of change: what differs between two studies, and what that does."""
