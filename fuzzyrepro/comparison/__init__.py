"""Methods side by side: the table of `compare`, and the study of `benchmark`."""
