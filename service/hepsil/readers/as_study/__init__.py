"""Making one study of separate SIFs and LOPAs. In doubt it takes the worse figure."""
