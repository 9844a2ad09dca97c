"""Results out: text, tables, JUnit and calculation sheets."""
