"""What a `Station` can do, by subject. Each operation is put together here once, for every front end."""
