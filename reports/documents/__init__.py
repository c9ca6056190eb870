"""Results as HTML, Markdown and XML."""
