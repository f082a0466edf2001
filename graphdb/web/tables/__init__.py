"""What the plugin changes in Datasette's tables and queries."""
