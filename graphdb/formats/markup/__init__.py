"""GraphML, GEXF, GML and DOT."""
