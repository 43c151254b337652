"""Define the validated model of each kind of mark. One schema serves files, the CLI, HTTP and OpenAPI.

The docstring of a kind's model is shown to users, in the command's help, on the page and in OpenAPI, and it is
translated. Notes for maintainers go in comments or in the module's docstring.

pydantic validates fields in the order of their declaration. A validator's `info.data` has only the earlier fields that
were valid, so a field that another is checked against must stay above it.
"""
