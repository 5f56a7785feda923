"""An assessment that is edited and run a step at a time, as the app does it."""
