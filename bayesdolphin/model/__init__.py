"""The model that is assessed: priors, life history, removals and calendar. It knows no file."""
