"""What the dossier says of each method."""
