"""Boolean structure: decision diagrams, modules, cut sets and importance. It knows no plant."""
