"""Expressions pasted from a programming language, and JSON."""
