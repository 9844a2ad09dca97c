"""The dossier's drawings, as SVG. Shape and words carry the meaning, so any printer will do."""
