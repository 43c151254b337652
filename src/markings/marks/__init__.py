"""The validated model of each kind of mark. One schema serves files, the CLI, HTTP and OpenAPI."""
