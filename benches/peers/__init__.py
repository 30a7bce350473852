"""concestor beside its peers. `python -m benches.peers` measures, and rewrites the docs."""
