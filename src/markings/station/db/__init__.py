"""The SQLite file: its format, its connection, its backups, and how a loss or a copy of it is noticed."""
