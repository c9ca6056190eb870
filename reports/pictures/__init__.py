"""Results as drawings and plots."""
