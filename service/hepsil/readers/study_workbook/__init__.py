"""A study as a workbook: a sheet for each of its sections."""
