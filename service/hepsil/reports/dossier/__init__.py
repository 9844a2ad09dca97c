"""The dossier, as a model that `html` and `pdf` both render."""
