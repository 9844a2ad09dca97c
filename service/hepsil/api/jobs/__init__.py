"""Work that is too long for the event loop: worker processes, batches and streams."""
