"""The four interfaces, and the routing of each call to a backend."""
