"""Each paper's tables and experiments, with the printed values beside ours."""
