"""Problems and results as files: JSON, YAML, workbooks, CSV tables and B2MML."""
