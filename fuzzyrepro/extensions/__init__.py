"""Methods of this kit's own, which are in none of the papers."""
