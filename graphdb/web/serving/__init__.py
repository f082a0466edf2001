"""A request's way through the site: permissions, queues and errors."""
