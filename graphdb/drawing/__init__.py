"""Pictures, shared by the command line and the site."""
