"""What every method shares: an image becomes levels, a curve is searched, a Result comes back."""
