"""A run's and a campaign's results, and their files."""
