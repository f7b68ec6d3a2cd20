"""What chapters use to show results: plot style, computed prose and frame players."""
