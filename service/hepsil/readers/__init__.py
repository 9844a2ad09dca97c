"""Files in: worksheets, Open-PHA, Open-PSA and JSON."""
