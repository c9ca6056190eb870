"""Results as HTML, Markdown, JSON, JUnit, figures and drawings. Computes nothing."""
