"""`batchwright submit`: many files to a server, and their results back."""
