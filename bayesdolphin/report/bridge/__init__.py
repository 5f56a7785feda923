"""Why the advice changed from one assessment to another."""
