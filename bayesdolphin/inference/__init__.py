"""Only what old caches of compiled code still import. The models are fitted in `fit`."""
