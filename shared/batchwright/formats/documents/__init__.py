"""A document as JSON or YAML text, and the place in its file of each of its parts."""
