"""The study: one model of a plant, its functions and scenarios, and its life in operation."""
