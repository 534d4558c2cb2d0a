"""What users write: its schema, its cross-checks and its typed form."""
