"""Plans to tables and charts, described as data, and the writer of result files."""
