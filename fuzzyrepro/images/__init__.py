"""Reading and writing files, named images, and synthetic scenes."""
