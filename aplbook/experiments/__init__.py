"""Seeded units of work that return tables. `catalogue` lists those whose results are stored."""
