"""A comparison as a web page, tables and figures."""
