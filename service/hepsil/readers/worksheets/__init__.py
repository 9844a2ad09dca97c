"""SIF registers and LOPA worksheets, read as people save them."""
