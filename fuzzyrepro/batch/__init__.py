"""The one runner of methods over images, which every front end shares."""
