"""What a claim's test is made of: groups of images, trials, checks and the printed numbers."""
