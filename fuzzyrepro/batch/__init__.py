"""Many methods on many images: `compare`, and the runner that the command line shares."""
