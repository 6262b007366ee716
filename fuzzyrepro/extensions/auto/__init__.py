"""`auto`, this kit's own local method."""
