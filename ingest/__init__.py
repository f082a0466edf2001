"""What writes: catalog builders and surveys. Private to the `graphdb` command."""
