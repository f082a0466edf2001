"""Measurements, each beside a yardstick taken in the same run. docs/performance.md has the commands."""
